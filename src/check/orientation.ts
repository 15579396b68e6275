import { creaseAlong } from '../brep/creases.ts';
import { parameterAt } from '../brep/edge.ts';
import type { FaceRegion } from '../brep/face-region.ts';
import { massPropertiesOf } from '../brep/mass-properties.ts';
import { coedgesOf, type Face, type Loop, type Shell } from '../brep/model.ts';
import { appendTo } from '../math/collections.ts';
import { DEGREE, leastBy, sumOf } from '../math/scalar.ts';
import type { BodyCheck, Defect, EdgeCheck, FaceCheck, Inspection } from './defect.ts';
import { checkLoopsClose } from './gaps.ts';

export const checkEdgeSense: EdgeCheck = (edge, inspection) => {
  const samples = inspection.samplesOf(edge);
  if (!samples || samples.length <= inspection.tolerance || samples.span.to > samples.span.from === edge.sameSense)
    return [];
  const message = "The edge's vertices lie along its curve in the opposite order to what it says";
  return [{ kind: 'edge-orientation', entity: edge, position: samples.middle, message }];
};

/** The region of a face whose boundary is closed and on its surface: only then do areas and windings mean anything. */
export function soundRegionOf(face: Face, inspection: Inspection): FaceRegion | undefined {
  const trace = inspection.traceOf(face);
  if (!trace || !(trace.gap <= inspection.tolerance) || checkLoopsClose(face, inspection).length) return undefined;
  const region = inspection.regionOf(face);
  return region?.isBounded ? region : undefined;
}

/** The loops that have the face on their right. The one that encloses most must be an outer loop. */
export function backwardLoops(region: FaceRegion, tolerance: number): Loop[] {
  const { loopAreas, trace } = region;
  if (region.isOnClosedSurface || (loopAreas.length === 1 && loopAreas[0] > 0)) return [];
  const outer = leastBy(loopAreas.keys(), (i) => -Math.abs(loopAreas[i])) ?? 0;
  const isInside = (i: number, other: number): boolean => {
    const { feet } = trace.loops[i].coedges[0];
    return region.windingOfLoop(other, feet.at(feet.length >> 1)) !== 0;
  };
  const isBackward = (i: number): boolean => {
    const { coedges } = trace.loops[i];
    const turns = region.turnsOf(trace.loops[i], region.axis === 0 ? 1 : 0);
    // A loop along the base line encloses nothing, and must go round against the outer one.
    if (turns && i !== outer)
      return turns * region.turnsOf(trace.loops[outer], region.axis === 0 ? 1 : 0) * loopAreas[outer] > 0;
    if (Math.abs(loopAreas[i]) < (tolerance / 10) * sumOf(coedges, ({ samples }) => samples.length)) return false;
    if (i === outer) return loopAreas[i] < 0;
    if (loopAreas[i] < 0) return false;
    // An island in a hole, or a second patch beside the first, is an outer loop too.
    return sumOf(loopAreas.keys(), (other) => Number(other !== i && isInside(i, other))) % 2 === 1;
  };
  return trace.loops.filter((_, i) => isBackward(i)).map(({ loop }) => loop);
}

const FOLDED_BACK = 179 * DEGREE;
const TANGENT = Math.PI - FOLDED_BACK;

/**
 * On a sphere or torus, a wrong sense makes a face mean the rest of the surface, which is valid in itself. It shows
 * where the face touches neighbours: it folds back on them instead of continuing them.
 */
export function meansItsComplement(face: Face, inspection: Inspection): boolean {
  let isFolded = false;
  for (const coedge of coedgesOf(face)) {
    const uses = inspection.adjacency.usesOf(coedge.edge);
    const samples = inspection.samplesOf(coedge.edge);
    const crease = samples && creaseAlong(inspection, uses)?.(parameterAt(samples.span, 0.5));
    if (!samples || crease === undefined || uses[0].coedge.forward === uses[1].coedge.forward) continue;
    isFolded ||= crease > FOLDED_BACK;
    if (crease < TANGENT) return false;
  }
  return isFolded;
}

export const checkLoopDirections: FaceCheck = (face, inspection) => {
  const region = soundRegionOf(face, inspection);
  if (!region) return [];
  const backward =
    region.isOnClosedSurface && meansItsComplement(face, inspection)
      ? face.loops
      : backwardLoops(region, inspection.tolerance);
  if (!backward.length) return [];
  const message = "A loop runs the wrong way round for the face's normal";
  return [
    { kind: 'loop-orientation', entity: face, related: backward, position: inspection.positionOf(face), message },
  ];
};

/** The fewest loops to reverse so that each edge is run through once each way. Undefined for a one-sided shell. */
export function loopsAgainstNeighbours(inspection: Inspection): { face: Face; loop: Loop }[] | undefined {
  const links = new Map<Loop, { loop: Loop; agrees: boolean }[]>();
  const link = (a: Loop, b: Loop, agrees: boolean): void => {
    appendTo(links, a, { loop: b, agrees });
    appendTo(links, b, { loop: a, agrees });
  };
  const pairs = [...inspection.adjacency.uses.values()].filter((uses) => uses.length === 2);
  if (pairs.every(([a, b]) => a.coedge.forward !== b.coedge.forward)) return [];
  for (const [a, b] of pairs) link(a.loop, b.loop, a.coedge.forward !== b.coedge.forward);
  const faceOf = new Map<Loop, Face>();
  for (const face of inspection.faces) {
    const region = soundRegionOf(face, inspection);
    const backward = region ? backwardLoops(region, inspection.tolerance) : [];
    for (const loop of face.loops) {
      faceOf.set(loop, face);
      if (region && !region.isOnClosedSurface)
        link(face.loops[0], loop, backward.includes(loop) === backward.includes(face.loops[0]));
    }
  }

  const isTurned = new Map<Loop, boolean>();
  const against: Loop[] = [];
  for (const seed of links.keys()) {
    if (isTurned.has(seed)) continue;
    isTurned.set(seed, false);
    const reached = [seed];
    for (const loop of reached) {
      for (const other of links.get(loop) ?? []) {
        const turned = isTurned.get(loop) === other.agrees;
        if (!isTurned.has(other.loop)) reached.push(other.loop);
        else if (isTurned.get(other.loop) !== turned) return undefined;
        isTurned.set(other.loop, turned);
      }
    }
    const minority = 2 * sumOf(reached, (loop) => Number(isTurned.get(loop))) <= reached.length;
    for (const loop of reached) if (isTurned.get(loop) === minority) against.push(loop);
  }
  return against.flatMap((loop) => [faceOf.get(loop) ?? []].flat().map((face) => ({ face, loop })));
}

export const checkFacesAgree: BodyCheck = (inspection) => {
  const against = loopsAgainstNeighbours(inspection);
  const clashing = (): Face[] =>
    [...inspection.adjacency.uses.values()]
      .filter((uses) => uses.length === 2 && uses[0].coedge.forward === uses[1].coedge.forward)
      .flatMap((uses) => uses.map(({ face }) => face));
  const message = against
    ? 'The face is turned the other way from its neighbours'
    : 'The face runs through an edge in the same direction as its neighbour';
  return [...new Set(against?.map(({ face }) => face) ?? clashing())].map((face): Defect => ({
    kind: 'face-orientation',
    entity: face,
    position: inspection.positionOf(face),
    message,
  }));
};

/** Whether each of the shell's edges is used equally often each way, so that it has an inside. */
export function isWatertight(shell: Shell, inspection: Inspection): boolean {
  for (const face of shell.faces) {
    for (const { edge } of coedgesOf(face)) {
      let balance = 0;
      for (const { coedge } of inspection.adjacency.usesOf(edge)) balance += coedge.forward ? 1 : -1;
      if (balance !== 0 && (inspection.samplesOf(edge)?.length ?? Infinity) > inspection.tolerance) return false;
    }
  }
  return true;
}

/** The shells of a solid whose normals point into the material. */
export function insideOutShells(inspection: Inspection): Shell[] {
  const { body, tolerance } = inspection;
  return body.shells.filter((shell, i) => {
    if (body.kind !== 'solid') return false;
    const { volume, area, isComplete } = massPropertiesOf(inspection, shell.faces);
    if (!isComplete || (i === 0 ? volume.size : -volume.size) > (-area.size * tolerance) / 100) return false;
    return (
      isWatertight(shell, inspection) && shell.faces.every((face) => !checkLoopDirections(face, inspection).length)
    );
  });
}

export const checkSolidFacesOutward: BodyCheck = (inspection) =>
  insideOutShells(inspection).map((shell) => ({
    kind: 'inside-out-solid',
    entity: shell,
    related: [inspection.body],
    position: inspection.origin,
    message: `The ${shell === inspection.body.shells[0] ? 'solid' : 'void'} is inside out: its faces point into the material`,
  }));
