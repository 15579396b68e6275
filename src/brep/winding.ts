import { coordinate, otherAxis, type Axis, type Uv } from '../geometry/surface.ts';

/** The line on which `axis` equals `base`, in a parameter space that may repeat. */
export interface BaseLine {
  readonly axis: Axis;
  readonly base: number;
  readonly periods: readonly [number, number];
  /** What the area counts as that a polygon covers while it runs with the other axis. */
  readonly sign: number;
}

export type WindingCounter = (uv: Uv) => number;

/** How many of the lines at `level`, one in each period, lie below a value; counted from any of them. */
function linesBelow(value: number, level: number, period: number): number {
  return period ? Math.floor((value - level) / period) : value >= level ? 1 : 0;
}

/** Tells how often the area between a polygon and the base line covers a point. */
export function windingCounter(polygon: readonly Uv[], { axis, base, periods, sign }: BaseLine): WindingCounter {
  const across = otherAxis(axis);
  const period = periods[across];
  const levels = polygon.map((corner) => coordinate(corner, across));
  // The range of each run of sides, so that a point passes over the runs that its line misses.
  const run = Math.ceil(Math.sqrt(levels.length));
  const ranges: number[] = [];
  for (let first = 0; first + 1 < levels.length; first += run) {
    const own = levels.slice(first, first + run + 1);
    ranges.push(Math.min(...own), Math.max(...own));
  }
  return (uv) => {
    const level = coordinate(uv, across);
    const ownHeight = coordinate(uv, axis);
    let winding = 0;
    for (let first = 0, at = 0; at < ranges.length; first += run, at += 2) {
      if (linesBelow(ranges[at], level, period) === linesBelow(ranges[at + 1], level, period)) continue;
      let previous = linesBelow(levels[first], level, period);
      for (let i = first + 1; i <= first + run && i < levels.length; i++) {
        const current = linesBelow(levels[i], level, period);
        if (current === previous) continue;
        const share = (level + period * Math.max(current, previous) - levels[i - 1]) / (levels[i] - levels[i - 1]);
        const from = coordinate(polygon[i - 1], axis);
        const height = from + share * (coordinate(polygon[i], axis) - from);
        winding +=
          (current - previous) *
          (linesBelow(height, ownHeight, periods[axis]) - linesBelow(base, ownHeight, periods[axis]));
        previous = current;
      }
    }
    return sign * winding;
  };
}
