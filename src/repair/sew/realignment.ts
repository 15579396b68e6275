import { Adjacency } from '../../brep/adjacency.ts';
import { EdgeIndex } from '../../brep/edge-index.ts';
import { coedgesOf, type Face } from '../../brep/model.ts';
import { Snapshot } from '../../brep/snapshot.ts';
import { groupBy, unique } from '../../math/collections.ts';
import { leastBy, maxOf } from '../../math/scalar.ts';
import { translation } from '../../math/transform.ts';
import { centroidOf, length, ORIGIN, subtract, type Vec3 } from '../../math/vec3.ts';
import { moveFaces, rigidSetsOf } from './blocks.ts';
import { Displacements, echoesOf, type Block, type Echo } from './displacements.ts';
import { Overlaps } from './overlap.ts';
import { freeSidesOf, type Side } from './sides.ts';
import type { Patchwork } from './stitching.ts';

// A face that is out of place as a whole still has the exact outline of the opening that it belongs in. Moving it
// back keeps its shape and its tangencies, where fitting it to its neighbours would bend it.

/** As shares of the tolerance: how alike two edges must be to be copies, and what offset is none. */
const SLACK = 0.2;
const EXACT = 0.01;
/** The share of the edges with a neighbour that must meet it afterwards, for displacement to be the explanation. */
const EXPLAINED_SHARE = 0.9;

/** Faces stay if their edges need go no more than this many times as far as they would. */
const SLIDE = 2;

function blocksOf(faces: readonly Face[]): Map<Face, Block> {
  const blocks = new Map<Face, Block>();
  for (const members of rigidSetsOf(faces)) {
    const block: Block = { faces: members, shift: ORIGIN, group: [] };
    block.group.push(block);
    for (const face of members) blocks.set(face, block);
  }
  return blocks;
}

/** The shift of the faces that agreed all along, if they are most. */
function shiftOfMajority(group: readonly Block[]): Vec3 | undefined {
  const alike = [...groupBy(group, ({ shift }) => shift.join()).values()].map((blocks) => ({
    shift: blocks[0].shift,
    faces: blocks.flatMap(({ faces }) => faces).length,
  }));
  const most = leastBy(alike, ({ faces }) => -faces) ?? alike[0];
  const isMajority = 2 * most.faces > group.flatMap(({ faces }) => faces).length;
  return isMajority ? most.shift : undefined;
}

/** The free edges whose middles lie within `reach` of another face's. */
function meetingEdges(sides: readonly Side[], reach: number): Set<Side['whole']> {
  const faceOf = new Map(sides.map(({ samples, face }) => [samples, face]));
  const index = new EdgeIndex(faceOf.keys());
  const meets = ({ samples, face }: Side): boolean =>
    index.near(samples.middle, reach, (other) => faceOf.get(other) !== face).length > 0;
  return new Set(sides.filter(meets).map(({ whole }) => whole));
}

/** Moves displaced faces back to where their edges meet their neighbours'. Returns how far each went. */
export function realign(
  { faces, survey, tolerance, reach, mayMove }: Patchwork,
  maxDeviation: number,
): Map<Face, number> {
  const moved = new Map<Face, number>();
  const adjacency = new Adjacency(faces);
  const sides = freeSidesOf(adjacency, survey);
  const blocks = blocksOf(faces);
  const blockOf = ({ face }: Side): Block => blocks.get(face) as Block;
  const displacements = new Displacements(blockOf, SLACK * tolerance);
  const open = displacements.hold(echoesOf(sides, reach, SLACK * tolerance), EXACT * tolerance);
  if (!open.some(({ offset }) => length(offset) > tolerance)) return moved;

  const freedoms = new Map(unique(blocks.values()).map((block) => [block, block.group[0]]));
  const overlaps = new Overlaps(survey, tolerance);
  const believed = displacements.solve(open, overlaps);
  const trials = [...groupBy(believed, ({ first }) => blockOf(first).group)].flatMap(([group, echoes]) => {
    const majority = shiftOfMajority(group);
    const rest = majority ?? centroidOf(group.map(({ shift }) => shift));
    const shifts = group.map((block) => ({ faces: block.faces, shift: subtract(block.shift, rest) }));
    // As many edges as there are shifts to choose can always be made to meet. Only more than that is evidence.
    const isConfirmed = echoes.length >= unique(group.map((block) => freedoms.get(block))).length;
    const wide = echoes.filter(({ offset }) => length(offset) > tolerance);
    const farthest = maxOf(shifts, ({ shift }) => length(shift));
    const crossesFarOff = ({ first, second, offset }: Echo): boolean =>
      overlaps.distanceToCrossing(first, second, offset) > SLIDE * farthest;
    // Where surfaces can meet as they are, they stay, unless most faces bear witness against the others, or their
    // edges would have to go much farther than the faces.
    const isNeeded =
      (isConfirmed && wide.some((echo) => majority || mayMove || crossesFarOff(echo))) ||
      wide.some(({ first, second, offset }) => overlaps.hasStep(first, second, offset));
    const isAllowed = farthest <= Math.min(reach, maxDeviation);
    return isNeeded && isAllowed ? [shifts.filter(({ shift }) => length(shift) > EXACT * tolerance)] : [];
  });
  if (!trials.length) return moved;

  const [metBefore, nearBefore] = [SLACK * tolerance, reach].map((within) => meetingEdges(sides, within));
  const undo = trials.map((shifts) => {
    const snapshot = new Snapshot();
    for (const block of shifts) {
      for (const face of block.faces) snapshot.keepFace(face);
      moveFaces(block.faces, translation(block.shift));
    }
    return snapshot;
  });
  const met = meetingEdges(freeSidesOf(adjacency, survey), 2 * SLACK * tolerance);
  trials.forEach((shifts, i) => {
    const edges = shifts.flatMap((block) => block.faces.flatMap(coedgesOf)).map(({ edge }) => edge);
    const keptShare = (before: ReadonlySet<Side['whole']>): number => {
      const expected = edges.filter((edge) => before.has(edge));
      return expected.length ? expected.filter((edge) => met.has(edge)).length / expected.length : 1;
    };
    if (Math.min(keptShare(metBefore), keptShare(nearBefore)) < EXPLAINED_SHARE) return undo[i].restore();
    for (const block of shifts) for (const face of block.faces) moved.set(face, length(block.shift));
  });
  return moved;
}
