import { FaceRegion } from '../brep/face-region.ts';
import { Sphere } from '../geometry/analytic-surfaces.ts';
import { SplineSurface } from '../geometry/spline-surface.ts';
import { surfacePoint, tangentPlane, type Surface } from '../geometry/surface.ts';
import { distanceFromPlane, principalFrame } from '../math/eigen.ts';
import { areaVector } from '../math/polygon.ts';
import { DEGREE, maxOf } from '../math/scalar.ts';
import { toLocal } from '../math/transform.ts';
import {
  add,
  addScaled,
  angleBetween,
  cross,
  distance,
  dot,
  length,
  ORIGIN,
  subtract,
  type Vec3,
} from '../math/vec3.ts';
import { bestOfEachKind, isRecovery } from './analytic/fit.ts';
import type { Boundary, Fit, Goal, Side } from './boundary.ts';
import { contactAt } from './conditions.ts';
import { displace } from './displacement.ts';
import { Guide } from './guide.ts';
import { fitParametric } from './parametric.ts';
import { Registration } from './registration.ts';
import { creasesOn, footFinder, hasCorner, smoothnessFromCorners } from './smoothness.ts';

// Fits that keep the u and v directions of the face's old surface, after Kinoshita et al. (2015).

const METHOD = 'flow-aware';
const PROBES = 48;
/** What the old surface may make with a neighbour and still be taken for smooth: where the corners agree, and where they are silent. */
const LIKELY_SMOOTH = 12 * DEGREE;
const MAYBE_SMOOTH = 1.5 * DEGREE;
/** The steepest slope of a smooth bump, as a multiple of its height over the face's size. */
const DRIFT_WAVES = 2 * Math.PI;
/** The same, with a wide margin, as a multiple of its height over the face's width. */
const STEEPEST_DRIFT = 10 * Math.PI;
/** A crease of up to this many angle tolerances needs no explanation. */
const SAME_CREASE = 2;
/** A surface that its own net brings this close, as a share of the tolerance, needs no new knots. */
const CLOSE_SHARE = 0.1;

/** The sides that were smooth, told from the corners and from a surface that is nearly right. */
function smoothSidesBeside(
  boundary: Boundary,
  surface: Surface,
  drift: number,
  goal: Goal,
  trustsInside: boolean = true,
): Set<Side> {
  const verdicts = smoothnessFromCorners(boundary);
  const limits = { smooth: LIKELY_SMOOTH, unknown: MAYBE_SMOOTH, sharp: 0 };
  const trace = boundary.traceOn(surface);
  // With no corner to ask, the doubt grows with the slope that the drift may have added.
  const doubt = (side: Side): number =>
    hasCorner(boundary, side) ? 0 : Math.min(LIKELY_SMOOTH, (DRIFT_WAVES * drift) / boundary.size);
  const limitOf = (side: Side): number =>
    (verdicts.get(side) === 'unknown' ? doubt(side) : 0) + limits[verdicts.get(side) ?? 'sharp'];
  // A crease that the drift is far too slight to have made was there before. Smoothing it would bend the whole face.
  const explained = trustsInside
    ? SAME_CREASE * goal.angleTolerance + (STEEPEST_DRIFT * drift) / widthOf(boundary)
    : Infinity;
  const isSmooth = ([side, crease]: [Side, number]): boolean => crease < Math.min(limitOf(side), explained);
  return new Set([...creasesOn(boundary, trace)].filter(isSmooth).map(([side]) => side));
}

/** Of a strip with the face's outline, seen from where it is widest. It is 0 for a band that closes on itself. */
function widthOf(boundary: Boundary): number {
  const areas = boundary.loops.map((sides) => areaVector(boundary.spread(PROBES, sides).map(({ point }) => point)));
  return (2 * length(areas.reduce(add, ORIGIN))) / boundary.length;
}

const INSIDE_SECTIONS = 6;
/** The edges of a face with less area than this, for its size squared, leave its inside little room to be wrong. */
const NARROW_FACE = 0.1;
/** So does a drift of fewer tolerances than this. */
const SLIGHT_DRIFT = 3;

/**
 * Many splines stand for a plane, a cylinder or a sphere. If one of those holds the edges exactly, and the spline is
 * nearer to it than it had drifted, then its inside belongs on it too: these are points of it.
 */
function idealInside(
  surface: Surface,
  boundary: Boundary,
  smooth: ReadonlySet<Side>,
  goal: Goal,
  drift: number,
): Vec3[] {
  const region = new FaceRegion(boundary.traceOn(surface), boundary.centre);
  if (drift < SLIGHT_DRIFT * goal.tolerance || Math.abs(region.area) < NARROW_FACE * boundary.size ** 2) return [];
  const points = region.interiorGrid(INSIDE_SECTIONS).map((uv) => surfacePoint(surface, uv));
  for (const fit of bestOfEachKind(boundary, smooth, goal, points)) {
    const ideal = fit.surface instanceof Sphere ? asHemisphere(fit.surface, boundary, goal, drift) : fit.surface;
    const feet = points.map((point) => ideal.project(point));
    if (isRecovery(fit, goal) && feet.every((foot) => foot.distance < drift))
      return feet.map((foot) => surfacePoint(ideal, foot));
  }
  return [];
}

/** One circle leaves a sphere free to swell. If it is within the drift of being the equator, it was. */
function asHemisphere(sphere: Sphere, boundary: Boundary, goal: Goal, drift: number): Sphere {
  const rim = boundary.spread(PROBES).map(({ point }) => point);
  const plane = principalFrame(rim);
  const height = toLocal(plane, sphere.frame.origin)[2];
  if (Math.abs(height) > drift || distanceFromPlane(rim) > CLOSE_SHARE * goal.tolerance) return sphere;
  const origin = addScaled(sphere.frame.origin, plane.z, -height);
  return new Sphere({ ...sphere.frame, origin }, distance(origin, rim[0]));
}

/** Edges lie beyond a surface's border, and not above it, if their height over it is below this share of their gap. */
const BEYOND_SHARE = 0.05;

/** For a surface that is right but too small: it is continued, and its inside is left where it is. */
function fitByExtending(source: Surface, boundary: Boundary, goal: Goal): Fit[] {
  const trace = boundary.traceOn(source);
  const footOf = footFinder(trace);
  const height = maxOf(boundary.spread(PROBES), (at) => {
    const { point, normal } = contactAt(source, footOf(at));
    return Math.abs(dot(subtract(at.point, point), normal));
  });
  if (height > BEYOND_SHARE * trace.gap) return [];
  const smooth = smoothSidesBeside(boundary, source, trace.gap, goal);
  const fitted = displace(source, boundary, smooth, goal).run();
  return fitted && fitted.error <= 1 ? [{ surface: fitted.surface, method: METHOD, smooth }] : [];
}

/** Moves the old surface onto its edges, which keeps its curvature as well as its flow. The best fit comes first. */
function fitByMoving(source: Surface, boundary: Boundary, goal: Goal): Fit[] {
  const registration = source instanceof SplineSurface ? new Registration(source, boundary, goal) : undefined;
  registration?.approach();
  const drift = boundary.traceOn(source).gap;
  const smooth = smoothSidesBeside(boundary, registration?.surface ?? source, drift, goal);
  registration?.settle(smooth, idealInside(registration.surface, boundary, smooth, goal, drift));
  const moved = { surface: registration?.surface ?? source, method: METHOD, smooth };

  const trace = boundary.traceOn(moved.surface);
  const creases = creasesOn(boundary, trace);
  const isClose =
    trace.gap <= CLOSE_SHARE * goal.tolerance && maxOf(smooth, (side) => creases.get(side) ?? 0) <= goal.angleTolerance;
  if (registration && isClose) return [moved];
  const refined = displace(moved.surface, boundary, smooth, goal).run();
  return [...(refined ? [{ ...moved, surface: refined.surface }] : []), ...(registration ? [moved] : [])];
}

/** For a source whose inside can be trusted, from the fit that changes it least. */
export function* fitsNear(source: Surface, boundary: Boundary, goal: Goal): Generator<Fit> {
  const extended = fitByExtending(source, boundary, goal);
  yield* extended;
  // Only a spline has a net to move. Any other surface would get the same fit again.
  if (source instanceof SplineSurface || !extended.length) yield* fitByMoving(source, boundary, goal);
}

const PINS = 200;

/** For a source whose inside is corrupt: only its parameters and derivatives along the boundary are used. */
export function fitFromFlow(source: Surface, boundary: Boundary, goal: Goal): Fit[] {
  const trace = boundary.traceOn(source);
  const footOf = footFinder(trace);
  const pins = boundary.spread(PINS).map((at) => {
    const uv = footOf(at);
    return { ...tangentPlane(source, uv), uv, point: at.point };
  });
  const guide = fitParametric(new Guide(trace, Infinity).firstSpace, pins, boundary.size);
  const smooth = smoothSidesBeside(boundary, guide, trace.gap, goal, false);
  const fitted = displace(guide, boundary, smooth, goal).run();
  const note = "Only the old surface's derivatives along the edges were used";
  return fitted ? [{ surface: fitted.surface, method: METHOD, smooth, note }] : [];
}

const REGULAR_SINE = 1e-3;

/** The most that the u or v direction turned between two surfaces along the boundary, in radians. */
export function flowTurn(source: Surface, result: Surface, boundary: Boundary): number {
  const [before, after] = [source, result].map((surface) => footFinder(boundary.traceOn(surface)));
  return maxOf(boundary.spread(PROBES), (at) => {
    const [a, b] = [tangentPlane(source, before(at)), tangentPlane(result, after(at))];
    const isRegular = [a, b].every(
      ({ du, dv }) => length(cross(du, dv)) > REGULAR_SINE ** 2 * Math.max(length(du), length(dv)) ** 2,
    );
    return isRegular && at.fraction > 0 && at.fraction < 1
      ? Math.max(angleBetween(a.du, b.du), angleBetween(a.dv, b.dv))
      : 0;
  });
}
