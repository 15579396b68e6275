import type { Vertex } from '../brep/model.ts';
import type { Inspection } from '../check/defect.ts';
import { vertexGapsOfEdge } from '../check/gaps.ts';
import { meet, onCurve, onSurface, type Locus } from '../geometry/intersection.ts';
import { unique } from '../math/collections.ts';
import { maxOf } from '../math/scalar.ts';
import { distance } from '../math/vec3.ts';
import { gapOfEdge, layCurves, surfacesOf } from './rebuild-edge.ts';
import { Trial } from './trial.ts';
import { deviationOf, type Repair, type Workshop } from './workshop.ts';

function curveLoci(vertex: Vertex, inspection: Inspection): Locus[] {
  return inspection.adjacency.edgesAt(vertex).flatMap((edge) => {
    const samples = inspection.samplesOf(edge);
    return samples ? [onCurve(samples.curve, edge.start === vertex ? samples.span.from : samples.span.to)] : [];
  });
}

function surfaceLoci(vertex: Vertex, inspection: Inspection): Locus[] {
  return unique(inspection.adjacency.facesAt(vertex).flatMap(({ surface }) => surface ?? [])).map((surface) =>
    onSurface(surface),
  );
}

export function gapOfVertex(vertex: Vertex, inspection: Inspection): number {
  const gaps = inspection.adjacency.edgesAt(vertex).flatMap((edge) => vertexGapsOfEdge(edge, inspection));
  return maxOf(gaps, (found) => (found.vertex === vertex ? found.gap : 0));
}

/** Keeps the edges, and moves the vertex to where they meet. */
export function moveVertex(vertex: Vertex, workshop: Workshop): boolean {
  const { inspection } = workshop;
  const from = vertex.point;
  const curves = curveLoci(vertex, inspection);
  const surfaces = surfaceLoci(vertex, inspection);
  const meetings = [meet(curves, from), meet([...curves, ...surfaces], from)].filter(
    ({ gap }) => gap <= inspection.tolerance,
  );
  if (!meetings.length) return false;
  // A vertex that lies on its faces, and would not on its edges, is the witness against those edges.
  const isOnSurfaces = (point: typeof from): boolean =>
    surfaces.every((locus) => distance(locus(point).foot, point) <= inspection.tolerance);
  const wasOnSurfaces = isOnSurfaces(from);
  const trial = new Trial(workshop, inspection.adjacency.facesAt(vertex));
  for (const { point } of meetings) {
    if (wasOnSurfaces && !isOnSurfaces(point)) continue;
    vertex.point = point;
    const deviation = deviationOf([distance(from, point)], inspection.boxOf(trial.faces).size);
    if (
      trial.isBetter &&
      trial.keep({ kind: 'move-vertex', method: 'edge-intersection', entities: [vertex], deviation })
    )
      return true;
    trial.undo();
  }
  return trial.giveUp(vertex, 'Its edges do not meet in one point');
}

/** How firmly a corner stays put where its surfaces are nearly tangent, from firm to loose. */
const DAMPINGS = [1e-1, 1e-3, 1e-6];

/** Keeps the surfaces: moves the vertices to where those meet, and gives each edge that is then astray a new curve. */
export function rebuildCorners(vertices: readonly Vertex[], workshop: Workshop): boolean {
  const { inspection } = workshop;
  const { adjacency, tolerance } = inspection;
  const trial = new Trial(workshop, unique(vertices.flatMap((vertex) => adjacency.facesAt(vertex))));
  const size = inspection.boxOf(trial.faces).size;
  const wasSound = new Map(
    vertices
      .flatMap((vertex) => adjacency.edgesAt(vertex))
      .map((edge) => [edge, gapOfEdge(edge, inspection) <= tolerance]),
  );
  const repairs: Omit<Repair, 'faces'>[] = [];
  for (const vertex of vertices) {
    const from = vertex.point;
    const loci = surfaceLoci(vertex, inspection);
    const meetings = DAMPINGS.map((damping) => meet(loci, from, damping));
    const meeting =
      meetings.find(({ gap }) => gap <= tolerance / 10) ?? meetings.find(({ gap }) => gap <= 0.8 * tolerance);
    if (!meeting || distance(from, meeting.point) <= tolerance / 10) continue;
    vertex.point = meeting.point;
    repairs.push({
      kind: 'move-vertex',
      method: 'surface-intersection',
      entities: [vertex],
      deviation: deviationOf([distance(from, vertex.point)], size),
    });
  }
  if (!repairs.length) return false;

  const fail = (): false => trial.giveUp(vertices[0], 'Neither its edges nor its faces meet in one point');
  // One edge that was sound and finds no curve ends the attempt, so those go first.
  for (const [edge, mustBeLaid] of [...wasSound].sort((a, b) => Number(b[1]) - Number(a[1]))) {
    if (gapOfEdge(edge, inspection) <= tolerance) continue;
    const { curve, sameSense } = edge;
    let laid: (typeof repairs)[number] | undefined;
    for (const { method, deviation } of layCurves(edge, surfacesOf(adjacency.facesOf(edge)), inspection)) {
      if (gapOfEdge(edge, inspection) > tolerance || (deviation?.max ?? 0) > workshop.options.maxDeviation) continue;
      laid = { kind: 'rebuild-edge', method, entities: [edge], deviation };
      break;
    }
    if (laid) repairs.push(laid);
    else if (mustBeLaid) return fail();
    else Object.assign(edge, { curve, sameSense });
  }
  if (!trial.isBetter || !repairs.every(({ deviation }) => trial.allows(deviation))) return fail();
  return repairs.every((repair) => trial.keep(repair));
}
