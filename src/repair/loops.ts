import {
  endOf,
  makeEdge,
  makeLoop,
  NEW,
  reverseCoedges,
  startOf,
  type Coedge,
  type Edge,
  type Face,
  type Loop,
  type Vertex,
} from '../brep/model.ts';
import type { Inspection } from '../check/defect.ts';
import { checkLoopsClose } from '../check/gaps.ts';
import { leastBy, SAME_POINT, sumOf } from '../math/scalar.ts';
import { distance } from '../math/vec3.ts';
import { mergeVertices } from './merge-vertices.ts';
import { gapOfEdge, layCurves, surfacesOf } from './rebuild-edge.ts';
import { Trial } from './trial.ts';
import { deviationOf, UNMOVED, type RepairStep, type Workshop } from './workshop.ts';

function openJoints({ coedges }: Loop): number[] {
  return [...coedges.keys()].filter((i) => endOf(coedges[i]) !== startOf(coedges[(i + 1) % coedges.length]));
}

/** The same edges, each followed by the one that starts nearest to its end. */
function inOrder(loop: Loop, mayTurn: boolean): Loop {
  const rest = [...loop.coedges];
  const chain = rest.splice(0, 1);
  let turned = 0;
  while (rest.length) {
    const end = endOf(chain[chain.length - 1]);
    const gapTo = (vertex: Vertex): number => (vertex === end ? -1 : distance(vertex.point, end.point));
    const ways = [false, ...(mayTurn ? [true] : [])].flatMap((isTurned) =>
      rest.map((coedge, index) => ({ coedge, index, isTurned })),
    );
    const { coedge, index, isTurned } =
      leastBy(ways, (way) => gapTo(way.isTurned ? endOf(way.coedge) : startOf(way.coedge))) ?? ways[0];
    chain.push(isTurned ? { edge: coedge.edge, forward: !coedge.forward } : coedge);
    turned += Number(isTurned);
    rest.splice(index, 1);
  }
  // If most edges had to turn, it was the first that ran the wrong way.
  return makeLoop({ ...loop, coedges: 2 * turned > chain.length ? reverseCoedges(chain) : chain });
}

function lengthOfJoints(loop: Loop): number {
  const { coedges } = loop;
  return sumOf(
    openJoints(loop),
    (i) => SAME_POINT + distance(endOf(coedges[i]).point, startOf(coedges[(i + 1) % coedges.length]).point),
  );
}

function reorder(face: Face, { inspection, log }: Workshop): void {
  const loops = face.loops.map((loop) =>
    openJoints(loop).length
      ? (leastBy([loop, inOrder(loop, false), inOrder(loop, true)], lengthOfJoints) ?? loop)
      : loop,
  );
  if (loops.every((loop, i) => loop === face.loops[i])) return;
  face.loops = loops;
  inspection.topologyChanged();
  log.repairs.push({
    kind: 'reorder-loop',
    method: 'chain-edges',
    entities: [face],
    faces: [face],
    deviation: UNMOVED,
  });
}

/** The edge that a neighbour has between two vertices, and that this face has lost. */
function lostCoedge(from: Vertex, to: Vertex, face: Face, { adjacency }: Inspection): Coedge | undefined {
  const joins = (edge: Edge): boolean =>
    (edge.start === from && edge.end === to) || (edge.start === to && edge.end === from);
  const edge = adjacency
    .edgesAt(from)
    .find((one) => joins(one) && adjacency.usesOf(one).length === 1 && adjacency.usesOf(one)[0].face !== face);
  return edge && { edge, forward: edge.start === from };
}

/** Closes one joint of a loop: with the edge that is missing, by making two near vertices one, or with a new edge. */
function closeJoint(face: Face, loop: Loop, joint: number, workshop: Workshop): boolean {
  const { inspection, options } = workshop;
  const from = endOf(loop.coedges[joint]);
  const to = startOf(loop.coedges[(joint + 1) % loop.coedges.length]);
  const faces = [...new Set([face, ...inspection.adjacency.facesAt(from), ...inspection.adjacency.facesAt(to)])];
  const trial = new Trial(workshop, faces, true);
  const insert = (coedge: Coedge): void => {
    face.loops = face.loops.map((one) =>
      one === loop ? makeLoop({ ...loop, coedges: loop.coedges.toSpliced(joint + 1, 0, coedge) }) : one,
    );
    inspection.topologyChanged();
  };
  const repair = { kind: 'close-loop', entities: [face] };

  const lost = lostCoedge(from, to, face, inspection);
  if (lost) {
    insert(lost);
    return trial.keep({ ...repair, method: 'restore-edge', deviation: UNMOVED });
  }
  const gap = distance(from.point, to.point);
  const isJoined = inspection.adjacency.edgesAt(from).some(({ start, end }) => start === to || end === to);
  if (gap <= Math.max(options.sewingDistance, inspection.tolerance) && (gap <= inspection.tolerance || !isJoined)) {
    const moved = mergeVertices([from, to], inspection);
    if (
      trial.keep({
        ...repair,
        method: 'merge-vertices',
        deviation: deviationOf([moved], inspection.boxOf([face]).size),
      })
    )
      return true;
  }

  const edge: Edge = makeEdge({ id: NEW, start: from, end: to, curve: undefined, sameSense: true });
  const surfaces = surfacesOf([face, ...faces.filter((other) => other !== face && hasJoint(other, to, from))]);
  insert({ edge, forward: true });
  for (const { method } of surfaces.length ? layCurves(edge, surfaces, inspection) : []) {
    if (gapOfEdge(edge, inspection) <= inspection.tolerance && trial.isBetter)
      return trial.keep({ ...repair, method, inferred: true });
  }
  return trial.giveUp(face, 'No edge was found that closes the loop');
}

function hasJoint(face: Face, from: Vertex, to: Vertex): boolean {
  return face.loops.some((loop) =>
    openJoints(loop).some(
      (i) => endOf(loop.coedges[i]) === from && startOf(loop.coedges[(i + 1) % loop.coedges.length]) === to,
    ),
  );
}

export const repairLoops: RepairStep = (workshop) => {
  const { inspection } = workshop;
  const open = inspection.faces.filter((face) => !face.unreadable && checkLoopsClose(face, inspection).length);
  for (const face of open) reorder(face, workshop);
  for (const face of open) {
    for (const index of face.loops.keys()) {
      // From the last, so that a new edge does not shift the joints still to come.
      for (const joint of openJoints(face.loops[index]).reverse()) {
        if (openJoints(face.loops[index]).includes(joint)) closeJoint(face, face.loops[index], joint, workshop);
      }
    }
  }
};
