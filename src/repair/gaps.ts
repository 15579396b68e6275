import { coedgesOf, type Edge, type Face, type Vertex } from '../brep/model.ts';
import type { Inspection } from '../check/defect.ts';
import { vertexGapsOfEdge, vertexGapsOfFace, type VertexGap } from '../check/gaps.ts';
import { checkSurfaceShape } from '../check/surface-shape.ts';
import { isAnalytic } from '../geometry/analytic-surfaces.ts';
import { unique } from '../math/collections.ts';
import { sumOf } from '../math/scalar.ts';
import { bestSupportedFirst, hasLostSurface } from './lost-surfaces.ts';
import { moveVertex, rebuildCorners } from './move-vertex.ts';
import { gapOfEdge, rebuildEdge } from './rebuild-edge.ts';
import { refitSurface } from './refit-surface.ts';
import { edgesOfFaces } from './trial.ts';
import type { RepairStep, Workshop } from './workshop.ts';

// A gap has three explanations: the vertex, the edge or the surface. The neighbours say which to try first.

const MAX_PASSES = 3;

/** The faces that gaps concern, and their edges. Both are in the body's order. */
interface Scene {
  readonly faces: readonly Face[];
  readonly edges: readonly Edge[];
}

function isWrong(face: Face, inspection: Inspection): boolean {
  return isOff(face, inspection) || checkSurfaceShape(face, inspection).length > 0;
}

/** The faces among these that have a gap or a fold, and all that touch them, since a repair may reach that far. */
function sceneAmong(faces: readonly Face[], inspection: Inspection): Scene {
  const { tolerance, adjacency } = inspection;
  const isWide = ({ gap }: VertexGap): boolean => gap > tolerance;
  const troubled = faces.filter(
    (face) =>
      isWrong(face, inspection) ||
      vertexGapsOfFace(face, inspection, tolerance).some(isWide) ||
      coedgesOf(face).some(({ edge }) => !edge.curve || vertexGapsOfEdge(edge, inspection).some(isWide)),
  );
  const corners = unique(edgesOfFaces(troubled).flatMap(({ start, end }) => [start, end]));
  const near = new Set([...troubled, ...corners.flatMap((vertex) => adjacency.facesAt(vertex))]);
  const edges = new Set(edgesOfFaces([...near]));
  return {
    faces: inspection.faces.filter((face) => near.has(face)),
    edges: [...adjacency.uses.keys()].filter((edge) => edges.has(edge)),
  };
}

function strayVertices({ faces, edges }: Scene, inspection: Inspection): Vertex[] {
  const { tolerance } = inspection;
  const gaps = [
    ...edges.flatMap((edge) => vertexGapsOfEdge(edge, inspection)),
    ...faces.flatMap((face) => (isOff(face, inspection) ? [] : vertexGapsOfFace(face, inspection, tolerance))),
  ];
  return unique(gaps.filter(({ gap }) => gap > tolerance).map(({ vertex }) => vertex));
}

/** A vertex that lies on its faces and on all its edges but one is a witness against that edge. */
function isVertexToBlame(vertex: Vertex, inspection: Inspection): boolean {
  const { adjacency, tolerance } = inspection;
  const isOffIt = (gaps: readonly VertexGap[]): boolean =>
    gaps.some((found) => found.vertex === vertex && found.gap > tolerance);
  return (
    adjacency.edgesAt(vertex).filter((edge) => isOffIt(vertexGapsOfEdge(edge, inspection))).length > 1 ||
    adjacency.facesAt(vertex).some((face) => isOffIt(vertexGapsOfFace(face, inspection, tolerance)))
  );
}

function isStray(edge: Edge, inspection: Inspection): boolean {
  return !edge.curve || gapOfEdge(edge, inspection) > inspection.tolerance;
}

function isOff(face: Face, inspection: Inspection): boolean {
  return (inspection.traceOf(face)?.gap ?? 0) > inspection.tolerance;
}

/**
 * Whether a face's edges bear witness against its surface: they end at their vertices, and either several of them
 * lie on their other faces, or their vertices are off this one too.
 */
function isSurfaceToBlame(face: Face, inspection: Inspection): boolean {
  const { tolerance, adjacency } = inspection;
  const off = inspection.traceOf(face)?.coedges.filter(({ gap }) => gap > tolerance) ?? [];
  const witnesses = off.filter(({ coedge }) =>
    vertexGapsOfEdge(coedge.edge, inspection).every(({ gap }) => gap <= tolerance),
  );
  if (!witnesses.length) return false;
  const ends = new Set(witnesses.flatMap(({ coedge: { edge } }) => [edge.start, edge.end]));
  if (vertexGapsOfFace(face, inspection, tolerance).some(({ vertex, gap }) => ends.has(vertex) && gap > tolerance)) {
    // One corner that is off says more about that corner.
    return (
      2 * sumOf(witnesses, ({ samples }) => samples.length) >
        sumOf(coedgesOf(face), ({ edge }) => inspection.samplesOf(edge)?.length ?? 0) ||
      !face.surface ||
      !isAnalytic(face.surface) ||
      witnesses.length > 2
    );
  }
  const vouchedFor = witnesses.filter(({ coedge }) => {
    const mate = adjacency.mateOf(coedge);
    return !mate || (inspection.coedgeTraceOf(mate.face, mate.coedge)?.gap ?? Infinity) <= tolerance;
  });
  const isExact = vouchedFor.some(({ samples }) => samples.curve.kind !== 'spline');
  return face.surface !== undefined && !isAnalytic(face.surface) && (vouchedFor.length > 1 || isExact);
}

export function repairGaps(workshop: Workshop): void {
  const { inspection, log } = workshop;

  // What failed once fails again, unless something beside it has been repaired since.
  const failures = {
    vertex: new Map<object, number>(),
    corner: new Map<object, number>(),
    edge: new Map<object, number>(),
    face: new Map<object, number>(),
  };
  const attempt = (
    kind: keyof typeof failures,
    entity: object,
    around: readonly Face[],
    repair: () => boolean,
  ): void => {
    const since = failures[kind].get(entity);
    if (
      since !== undefined &&
      !log.repairs.slice(since).some((done) => done.faces.some((face) => around.includes(face)))
    )
      return;
    if (!repair()) failures[kind].set(entity, log.repairs.length);
  };
  const moveEach = (vertices: readonly Vertex[]): void => {
    for (const vertex of vertices)
      attempt('vertex', vertex, inspection.adjacency.facesAt(vertex), () => moveVertex(vertex, workshop));
  };
  const refitEach = (suspects: readonly Face[]): void => {
    for (const face of bestSupportedFirst(suspects, inspection)) {
      if (isWrong(face, inspection)) attempt('face', face, [face], () => refitSurface(face, workshop));
    }
  };

  let scene: Scene | undefined;
  for (let pass = 0, done = -1; pass < MAX_PASSES && done < log.repairs.length; pass++) {
    scene = sceneAmong(scene?.faces ?? inspection.faces, inspection);
    const faces = scene.faces.filter((face) => !face.unreadable && !hasLostSurface(face, inspection));
    const edges = scene.edges.filter((edge) => inspection.adjacency.facesOf(edge).every((face) => !face.unreadable));
    const rebuildEach = (rebuild: (edge: Edge, around: readonly Face[]) => void): void => {
      for (const edge of edges) if (isStray(edge, inspection)) rebuild(edge, inspection.adjacency.facesOf(edge));
    };
    done = log.repairs.length;
    moveEach(strayVertices(scene, inspection).filter((vertex) => isVertexToBlame(vertex, inspection)));
    refitEach(faces.filter((face) => isSurfaceToBlame(face, inspection)));
    rebuildEach((edge, around) => attempt('edge', edge, around, () => rebuildEdge(edge, workshop)));
    moveEach(strayVertices(scene, inspection));
    refitEach(faces.filter((face) => face.surface && isAnalytic(face.surface) && isOff(face, inspection)));
    rebuildEach((edge, around) =>
      attempt('corner', edge, around, () => rebuildCorners(unique([edge.start, edge.end]), workshop)),
    );
    for (const vertex of strayVertices(scene, inspection))
      attempt('corner', vertex, inspection.adjacency.facesAt(vertex), () => rebuildCorners([vertex], workshop));
    refitEach(faces.filter((face) => isWrong(face, inspection)));
  }
}

/** Rebuilds the faces that the user named, from their edges as they are. */
export const refitNamedFaces: RepairStep = (workshop) => {
  const { inspection, options } = workshop;
  const named = inspection.faces.filter((face) => options.refit.includes(face.id) && face.surface);
  for (const face of bestSupportedFirst(named, inspection)) refitSurface(face, workshop, true);
};
