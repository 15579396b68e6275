import type { Curve } from '../geometry/curve.ts';
import { curveAlong } from '../geometry/recognize-curve.ts';
import { isoCurve } from '../geometry/spline-algebra.ts';
import { SplineSurface } from '../geometry/spline-surface.ts';
import { otherAxis, surfacePoint, uvWith, type Axis, type Surface } from '../geometry/surface.ts';
import type { Interval } from '../math/scalar.ts';
import { newEdge, newVertex } from './edge.ts';
import { makeLoop, NEW, type Coedge, type Edge, type Loop } from './model.ts';

/** How closely, in millimetres, a curve that a file only implies is followed. */
export const IMPLIED_CURVE_TOLERANCE = 1e-5;
const SAME_PARAMETER = 1e-9;

/** The curve on which the parameter `axis` equals `value`, over a range of the other one and in its direction. */
export function sideCurve(surface: Surface, axis: Axis, value: number, range: Interval): Curve {
  if (surface instanceof SplineSurface) return isoCurve(surface, axis, value);
  const breaks = surface.breaks(otherAxis(axis), ...range);
  return curveAlong((t) => surfacePoint(surface, uvWith(axis, value, t)), breaks, IMPLIED_CURVE_TOLERANCE);
}

/**
 * The loop around a rectangle of parameter space, anticlockwise, for a surface that comes without edges.
 * A side at a pole gets no edge, and a closed direction gets one seam that is used twice.
 */
export function rectangularBoundary(surface: Surface, ranges: readonly [Interval, Interval] = surface.domain): Loop {
  const extent = (axis: Axis): number => ranges[axis][1] - ranges[axis][0];
  const isClosed = (axis: Axis): boolean =>
    Math.abs(extent(axis) - surface.periods[axis]) < SAME_PARAMETER * extent(axis);
  // Corner k is where side k starts.
  const sides = (
    [
      [1, 0],
      [0, 1],
      [1, 1],
      [0, 0],
    ] as const
  ).map(([axis, end]) => {
    const value = ranges[axis][end];
    const slack = SAME_PARAMETER * extent(axis);
    return {
      axis,
      value,
      collapsed: surface.poles.some((pole) => pole.axis === axis && Math.abs(pole.value - value) < slack),
    };
  });
  let corners = [
    [0, 0],
    [1, 0],
    [1, 1],
    [0, 1],
  ].map(([i, j]) => newVertex(surfacePoint(surface, { u: ranges[0][i], v: ranges[1][j] })));
  sides.forEach(({ axis, collapsed }, k) => {
    const [kept, merged] = [corners[k], corners[(k + 1) % 4]];
    if (collapsed || isClosed(otherAxis(axis))) corners = corners.map((corner) => (corner === merged ? kept : corner));
  });

  const edges: Edge[] = [];
  const coedges = sides.flatMap(({ axis, value, collapsed }, k): Coedge[] => {
    if (collapsed) return [];
    const forward = k < 2;
    const [start, end] = forward ? [corners[k], corners[k + 1]] : [corners[(k + 1) % 4], corners[k]];
    const seam = !forward && isClosed(axis) ? edges[k - 2] : undefined;
    edges[k] = seam ?? newEdge(start, end, sideCurve(surface, axis, value, ranges[otherAxis(axis)]));
    return [{ edge: edges[k], forward }];
  });
  return makeLoop({ id: NEW, outer: true, coedges });
}
