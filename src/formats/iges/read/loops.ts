import { newVertex } from '../../../brep/edge.ts';
import { makeEdge, makeLoop, NEW, type Coedge, type Edge, type Loop, type Vertex } from '../../../brep/model.ts';
import { curveDerivative } from '../../../geometry/curve.ts';
import { toSpline } from '../../../geometry/curve-to-spline.ts';
import { distanceToCurve } from '../../../geometry/recognize-curve.ts';
import { SplineCurve } from '../../../geometry/spline-curve.ts';
import type { Surface } from '../../../geometry/surface.ts';
import { Box } from '../../../math/box.ts';
import { Partition } from '../../../math/collections.ts';
import { DEGREE } from '../../../math/scalar.ts';
import { angleBetween, distance, lerp, type Vec3 } from '../../../math/vec3.ts';
import { pointAlong, reverseSegment, wholeCurve, type Segment } from './segments.ts';

/** The file has no vertices, so ends that are this close, in millimetres, are taken for one. */
export const WIDEST_JOINT = 0.01;
const JOINT_PER_SIZE = 0.05;
/** A segment that stays within this distance of a point, in millimetres, is that point: the side at a pole. */
const POINT_LIKE = 2e-5;
const SEAM_WIDTH = 2e-3;
const SEAM_WIDTH_PER_SIZE = 1e-4;
/** A spline that turns more at one point has a corner of the face there. */
const CORNER_ANGLE = 12 * DEGREE;
const STEP_ASIDE = 1e-6;

interface Stretch {
  readonly segment: Segment;
  readonly start: Vec3;
  readonly inner: Vec3;
  readonly end: Vec3;
}

function stretchOf(segment: Segment): Stretch {
  return { segment, start: pointAlong(segment, 0), inner: pointAlong(segment, 0.4), end: pointAlong(segment, 1) };
}

function splitAtCorners(segment: Segment): Segment[] {
  const { id, curve, from, to } = segment;
  if (!(curve instanceof SplineCurve) || curve.knots.count <= 2 * curve.knots.degree) return [segment];
  const { breaks, multiplicities } = curve.knots.multiplicities();
  const corners = breaks.filter((t, i) => {
    if (multiplicities[i] < curve.knots.degree || (t - from) * (t - to) >= 0) return false;
    const [before, after] = [i - 1, i + 1].map((k) => curveDerivative(curve, t + STEP_ASIDE * (breaks[k] - t)));
    return angleBetween(before, after) > CORNER_ANGLE;
  });
  if (!corners.length) return [segment];
  const ends = [from, ...(from < to ? corners : corners.reverse()), to];
  return ends.slice(1).map((end, i) => wholeCurve(id, toSpline(curve, ends[i], end)));
}

/** Exporters list a boundary's curves in order, but do not always turn them to follow each other. */
function headToTail(stretches: Stretch[], joint: number): void {
  const turn = (i: number): void => void (stretches[i] = stretchOf(reverseSegment(stretches[i].segment)));
  const reach = (point: Vec3, { start, end }: Stretch): number =>
    Math.min(distance(point, start), distance(point, end));
  const [first, second] = stretches;
  if (second && reach(first.end, second) > joint && reach(first.start, second) <= joint) turn(0);
  for (let i = 1; i < stretches.length; i++) {
    const { end } = stretches[i - 1];
    if (distance(end, stretches[i].start) > joint && distance(end, stretches[i].end) <= joint) turn(i);
  }
}

/** For each stretch that runs back along an earlier one, the earlier one's place. */
function seamsOf(stretches: readonly Stretch[], width: number): Map<number, number> {
  const seams = new Map<number, number>();
  const taken = new Set<number>();
  stretches.forEach(({ start, inner, end }, i) => {
    for (let k = 0; k < i; k++) {
      const other = stretches[k];
      if (distance(other.start, end) > width || distance(other.end, start) > width || taken.has(k)) continue;
      if (distanceToCurve(other.segment.curve, inner) > width || !runsBack(stretches[i], other)) continue;
      taken.add(i).add(k);
      return void seams.set(i, k);
    }
  });
  return seams;
}

/** Two halves of a circle share their ends and their curve too, but not their way. */
function runsBack({ segment, start }: Stretch, other: Stretch): boolean {
  const leaving = pointAlong(segment, STEP_ASIDE ** 0.5);
  const arriving = pointAlong(other.segment, 1 - STEP_ASIDE ** 0.5);
  return distance(leaving, arriving) < Math.max(distance(leaving, start), distance(arriving, other.end));
}

/**
 * The loop along a boundary's curves, in their direction. Sides at poles are left out, and the two sides of a seam
 * become one edge. Ends that lie far apart keep their own vertices, so that the gap shows.
 */
export function loopAlong(segments: readonly Segment[], surface: Surface | undefined, id: number = NEW): Loop {
  const all = segments.flatMap(splitAtCorners).map(stretchOf);
  const stretches = all.filter(({ start, inner, end }) => distance(start, inner) + distance(inner, end) > POINT_LIKE);
  if (!stretches.length) return makeLoop({ id, outer: false, coedges: [], vertex: newVertex(all[0].start) });
  const { size } = Box.around(stretches.flatMap(({ start, inner }) => [start, inner]));
  const joint = Math.min(WIDEST_JOINT, JOINT_PER_SIZE * size);
  headToTail(stretches, joint);

  const starts = stretches.map(({ start }) => newVertex(start));
  const ends = stretches.map(({ end }, i) => {
    const next = starts[(i + 1) % starts.length];
    if (distance(end, next.point) > joint) return newVertex(end);
    next.point = lerp(next.point, end, 0.5);
    return next;
  });
  const isClosed = surface?.periods.some(Boolean);
  const seams = isClosed ? seamsOf(stretches, Math.min(SEAM_WIDTH, SEAM_WIDTH_PER_SIZE * size)) : undefined;
  const same = new Partition<Vertex>();
  for (const [later, earlier] of seams ?? []) {
    same.join(starts[earlier], ends[later]);
    same.join(ends[earlier], starts[later]);
  }
  const edges = stretches.map(({ segment }, i): Edge =>
    makeEdge({
      id: segment.id,
      start: same.find(starts[i]),
      end: same.find(ends[i]),
      curve: segment.curve,
      sameSense: segment.to > segment.from,
    }),
  );
  const coedges = edges.map((_, i): Coedge => ({ edge: edges[seams?.get(i) ?? i], forward: !seams?.has(i) }));
  return makeLoop({ id, outer: false, coedges });
}
