import type { CoedgeTrace } from '../brep/coedge-trace.ts';
import { STEPS_PER_PIECE } from '../brep/edge-samples.ts';
import type { FaceRegion } from '../brep/face-region.ts';
import { Feet } from '../brep/feet.ts';
import { endOf, startOf, type Vertex } from '../brep/model.ts';
import type { Foot } from '../geometry/surface.ts';
import { forEachOverlap } from '../math/box-pairs.ts';
import { wrap } from '../math/scalar.ts';
import { distance, lerp, type Vec3 } from '../math/vec3.ts';

export interface Crossing {
  readonly traces: readonly [CoedgeTrace, CoedgeTrace];
  /** In each trace, the sample that starts the crossing step. */
  readonly steps: readonly [number, number];
  readonly position: Vec3;
}

/** One piece of a coedge's samples, moved by whole periods to where it can be compared with others. */
interface Piece {
  readonly trace: CoedgeTrace;
  readonly first: number;
  readonly du: number;
  readonly dv: number;
  /** Of its steps, as they are asked for. */
  outlines: Outline[] | undefined;
}

/** How far a curve can stand out from the box around a piece's samples, as a share of how far they are from straight. */
const BULGE_SHARE = 0.25;

function piecesOf({ trace: { coedges, surface }, bounds }: FaceRegion): { pieces: Piece[]; boxes: number[] } {
  const [uPeriod, vPeriod] = surface.periods;
  const pieces: Piece[] = [];
  const boxes: number[] = [];
  for (const trace of coedges) {
    const { feet } = trace;
    for (let first = 0; first + 1 < feet.length; first += STEPS_PER_PIECE) {
      const middle = first + STEPS_PER_PIECE / 2;
      const last = first + STEPS_PER_PIECE;
      let uLow = feet.u(first);
      let uHigh = uLow;
      let vLow = feet.v(first);
      let vHigh = vLow;
      for (let k = first + 1; k <= last; k++) {
        const u = feet.u(k);
        const v = feet.v(k);
        if (u < uLow) uLow = u;
        if (u > uHigh) uHigh = u;
        if (v < vLow) vLow = v;
        if (v > vHigh) vHigh = v;
      }
      const uBulge = BULGE_SHARE * Math.abs(feet.u(middle) - (feet.u(first) + feet.u(last)) / 2);
      const vBulge = BULGE_SHARE * Math.abs(feet.v(middle) - (feet.v(first) + feet.v(last)) / 2);
      const du = uPeriod ? wrap(uLow, bounds[0][0], uPeriod) - uLow : 0;
      const dv = vPeriod ? wrap(vLow, bounds[1][0], vPeriod) - vLow : 0;
      // One that reaches into the next period is there twice.
      for (let copy = 0; copy < 3; copy++) {
        if (copy === 1 && !(uPeriod && uHigh + du > bounds[0][0] + uPeriod)) continue;
        if (copy === 2 && !(vPeriod && vHigh + dv > bounds[1][0] + vPeriod)) continue;
        const piece = {
          trace,
          first,
          du: copy === 1 ? du - uPeriod : du,
          dv: copy === 2 ? dv - vPeriod : dv,
          outlines: undefined,
        };
        pieces.push(piece);
        boxes.push(
          uLow - uBulge + piece.du,
          vLow - vBulge + piece.dv,
          uHigh + uBulge + piece.du,
          vHigh + vBulge + piece.dv,
        );
      }
    }
  }
  return { pieces, boxes };
}

const PARALLEL_SINE = 1e-7;
const END_SLACK = 1e-9;

/** How far along step `i` of one row of feet it crosses step `j` of another, or -1. The second is moved by (du, dv). */
function crossingShare(p: Feet, i: number, q: Feet, j: number, du: number, dv: number): number {
  const pu = p.u(i + 1) - p.u(i);
  const pv = p.v(i + 1) - p.v(i);
  const qu = q.u(j + 1) - q.u(j);
  const qv = q.v(j + 1) - q.v(j);
  const offsetU = q.u(j) + du - p.u(i);
  const offsetV = q.v(j) + dv - p.v(i);
  const area = pu * qv - pv * qu;
  const s = (offsetU * qv - offsetV * qu) / area;
  if (!(s >= -END_SLACK && s <= 1 + END_SLACK)) return -1;
  const t = (offsetU * pv - offsetV * pu) / area;
  const isWithin = t >= -END_SLACK && t <= 1 + END_SLACK;
  return isWithin && Math.abs(area) >= PARALLEL_SINE * Math.abs(pu * qu + pv * qv) ? Math.max(0, s) : -1;
}

/** The curve between two samples lies within the triangle that they make with this point, if it bends like a parabola. */
function apexOf({ feet, parameters }: CoedgeTrace, step: number): Foot {
  const third = step % STEPS_PER_PIECE < 2 ? step + 2 : step - 1;
  const s = (parameters[third] - parameters[step]) / (parameters[step + 1] - parameters[step]);
  const apex = (from: number, to: number, other: number): number =>
    (from + to) / 2 - (other - from - s * (to - from)) / (2 * s * (s - 1));
  return {
    u: apex(feet.u(step), feet.u(step + 1), feet.u(third)),
    v: apex(feet.v(step), feet.v(step + 1), feet.v(third)),
    distance: NaN,
  };
}

/** The triangle round a step, and a circle round that. */
interface Outline {
  readonly corners: Feet;
  readonly u: number;
  readonly v: number;
  readonly radius: number;
}

function outlineOf(trace: CoedgeTrace, step: number): Outline {
  const from = trace.feet.at(step);
  const to = trace.feet.at(step + 1);
  const apex = apexOf(trace, step);
  const u = (from.u + to.u) / 2;
  const v = (from.v + to.v) / 2;
  const reach = Math.max(Math.hypot(to.u - u, to.v - v), Math.hypot(apex.u - u, apex.v - v));
  return { corners: new Feet([from, to, apex, from]), u, v, radius: reach * (1 + 4 * END_SLACK) };
}

function outlineIn(piece: Piece, step: number): Outline {
  return ((piece.outlines ??= [])[step - piece.first] ??= outlineOf(piece.trace, step));
}

/** Whether two steps' triangles cross, though their chords do not. */
function mayGraze(a: Piece, i: number, b: Piece, j: number): boolean {
  const first = outlineIn(a, i);
  const second = outlineIn(b, j);
  const du = b.du - a.du;
  const dv = b.dv - a.dv;
  if ((second.u + du - first.u) ** 2 + (second.v + dv - first.v) ** 2 > (first.radius + second.radius) ** 2)
    return false;
  for (let k = 0; k < 3; k++) {
    for (let l = 0; l < 3; l++) if (crossingShare(first.corners, k, second.corners, l, du, dv) >= 0) return true;
  }
  return false;
}

function vertexAtStep({ coedge, feet }: CoedgeTrace, step: number): Vertex | undefined {
  return step === 0 ? startOf(coedge) : step === feet.length - 2 ? endOf(coedge) : undefined;
}

/** Whether the second piece carries on from the first, and both run on the whole in one direction: such cannot cross. */
function runsOn(a: Piece, b: Piece): boolean {
  const follows =
    a.trace === b.trace
      ? b.first === a.first + STEPS_PER_PIECE
      : b.first === 0 &&
        a.first + STEPS_PER_PIECE + 1 === a.trace.feet.length &&
        endOf(a.trace.coedge) === startOf(b.trace.coedge);
  if (!follows || a.du !== b.du || a.dv !== b.dv) return false;
  const wayU = b.trace.feet.u(b.first + STEPS_PER_PIECE) - a.trace.feet.u(a.first);
  const wayV = b.trace.feet.v(b.first + STEPS_PER_PIECE) - a.trace.feet.v(a.first);
  for (let k = 0; k < 2 * STEPS_PER_PIECE; k++) {
    const { feet } = k < STEPS_PER_PIECE ? a.trace : b.trace;
    const at = (k < STEPS_PER_PIECE ? a.first : b.first) + (k % STEPS_PER_PIECE);
    if (!((feet.u(at + 1) - feet.u(at)) * wayU + (feet.v(at + 1) - feet.v(at)) * wayV > 0)) return false;
  }
  return true;
}

/** Where a face's boundary may cross itself, judged from its samples. */
export function suspectedCrossings(region: FaceRegion): Crossing[] {
  const { pieces, boxes } = piecesOf(region);
  const crossings: Crossing[] = [];
  forEachOverlap(boxes, (one, other) => {
    const a = pieces[one];
    const b = pieces[other];
    if ((a.trace !== b.trace && a.trace.coedge.edge === b.trace.coedge.edge) || runsOn(a, b) || runsOn(b, a)) return;
    const [first, second] = [a.trace.coedge, b.trace.coedge];
    const isApart = first !== second && endOf(first) !== startOf(second) && endOf(second) !== startOf(first);
    const isStraight =
      region.trace.surface.kind === 'plane' &&
      a.trace.samples.curve.kind === 'line' &&
      b.trace.samples.curve.kind === 'line';
    for (let i = a.first; i < a.first + STEPS_PER_PIECE; i++) {
      for (let j = b.first; j < b.first + STEPS_PER_PIECE; j++) {
        const share = crossingShare(a.trace.feet, i, b.trace.feet, j, b.du - a.du, b.dv - a.dv);
        if (share < 0 && !(isApart && !isStraight && areClose(a, i, b, j) && mayGraze(a, i, b, j))) continue;
        const vertex = vertexAtStep(a.trace, i);
        if ((a.trace === b.trace && Math.abs(i - j) <= 1) || (vertex && vertex === vertexAtStep(b.trace, j))) continue;
        crossings.push({
          traces: [a.trace, b.trace],
          steps: [i, j],
          position: lerp(a.trace.points[i], a.trace.points[i + 1], share < 0 ? 0.5 : share),
        });
      }
    }
  });
  return crossings;
}

/** Whether the balls around two steps meet. */
function areClose({ trace: { points: p } }: Piece, i: number, { trace: { points: q } }: Piece, j: number): boolean {
  return distance(p[i], q[j]) <= distance(p[i], p[i + 1]) + distance(q[j], q[j + 1]);
}
