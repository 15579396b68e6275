import { clamp, SAME_POINT } from '../math/scalar.ts';
import type { Vec3 } from '../math/vec3.ts';
import { DU, DUU, DUV, DV, DVV, surfaceBuffer, type Foot, type Surface } from './surface.ts';

const scratch = surfaceBuffer();

const MAX_STEPS = 40;
/** Gauss-Newton needs no second derivatives, and is as fast as Newton for a point that lies on the surface. */
const GAUSS_NEWTON_STEPS = 3;
/** Convergence is quadratic, so a step this short, in millimetres, lands on the answer without another look. */
const SETTLED_STEP = 2e-4;
const SETTLED_FRACTION = 1e-3;
/** Keeps the step finite where the two tangents are parallel or one vanishes. */
const DAMPING = 1e-12;

/** Damped Newton steps from a start down to the closest point, staying inside the domain. */
export function descendOnSurface(surface: Surface, point: Vec3, startU: number, startV: number): Foot {
  const { domain, periods } = surface;
  const uLow = periods[0] ? -Infinity : domain[0][0];
  const uHigh = periods[0] ? Infinity : domain[0][1];
  const vLow = periods[1] ? -Infinity : domain[1][0];
  const vHigh = periods[1] ? Infinity : domain[1][1];
  const uReach = (domain[0][1] - domain[0][0]) / 4;
  const vReach = (domain[1][1] - domain[1][0]) / 4;
  // Here `clamp` is written out, since a call that is not inlined boxes each of its numbers.
  let u = Math.min(uHigh, Math.max(uLow, startU));
  let v = Math.min(vHigh, Math.max(vLow, startV));
  let bestU = u;
  let bestV = v;
  let bestSquare = Infinity;
  let stepLength = Infinity;
  for (let i = 0; i < MAX_STEPS; i++) {
    const order = i < GAUSS_NEWTON_STEPS ? 1 : 2;
    surface.evaluate(u, v, order, scratch);
    const x = point[0] - scratch[0];
    const y = point[1] - scratch[1];
    const z = point[2] - scratch[2];
    const square = x * x + y * y + z * z;
    if (!(square <= bestSquare)) {
      u = (u + bestU) / 2;
      v = (v + bestV) / 2;
      stepLength /= 2;
      if (stepLength < 10 * SAME_POINT) break;
      continue;
    }
    bestU = u;
    bestV = v;
    bestSquare = square;

    // The first fundamental form e, f, g, and the Hessian a, b, c of half the squared distance.
    const ux = scratch[DU];
    const uy = scratch[DU + 1];
    const uz = scratch[DU + 2];
    const vx = scratch[DV];
    const vy = scratch[DV + 1];
    const vz = scratch[DV + 2];
    const e = ux * ux + uy * uy + uz * uz;
    const f = ux * vx + uy * vy + uz * vz;
    const g = vx * vx + vy * vy + vz * vz;
    const pullU = ux * x + uy * y + uz * z;
    const pullV = vx * x + vy * y + vz * z;
    let a = e * (1 + DAMPING) + Number.MIN_VALUE;
    let b = f;
    let c = g * (1 + DAMPING) + Number.MIN_VALUE;
    if (order === 2) {
      const bentA = a - dotAt(DUU, x, y, z);
      const bentB = b - dotAt(DUV, x, y, z);
      const bentC = c - dotAt(DVV, x, y, z);
      if (bentA > 0 && bentA * bentC > bentB * bentB) {
        a = bentA;
        b = bentB;
        c = bentC;
      }
    }
    const determinant = a * c - b * b;
    const freeU = determinant > 0 ? (pullU * c - pullV * b) / determinant : pullU / a;
    const freeV = determinant > 0 ? (pullV * a - pullU * b) / determinant : pullV / c;
    let stepU = Math.min(uHigh, Math.max(uLow, u + Math.min(uReach, Math.max(-uReach, freeU)))) - u;
    let stepV = Math.min(vHigh, Math.max(vLow, v + Math.min(vReach, Math.max(-vReach, freeV)))) - v;
    // Where a bound stopped one parameter, the other finds its best along that bound.
    if (u + freeU < uLow || u + freeU > uHigh) {
      stepV = clamp(v + clamp((pullV - b * stepU) / c, -vReach, vReach), vLow, vHigh) - v;
    }
    if (v + freeV < vLow || v + freeV > vHigh) {
      stepU = clamp(u + clamp((pullU - b * stepV) / a, -uReach, uReach), uLow, uHigh) - u;
    }
    const stepSquare = Math.max(0, e * stepU * stepU + 2 * f * stepU * stepV + g * stepV * stepV);
    stepLength = Math.sqrt(stepSquare);
    u += stepU;
    v += stepV;
    const isNarrow = Math.abs(stepU) <= SETTLED_FRACTION * uReach && Math.abs(stepV) <= SETTLED_FRACTION * vReach;
    if (stepLength < (isNarrow ? SETTLED_STEP : SAME_POINT) + SETTLED_FRACTION * Math.sqrt(square)) {
      // Beside a pole a tiny move is a wide turn, which the linear model does not describe.
      if (!isNarrow && Math.abs(stepU) * Math.sqrt(e) < SAME_POINT) u = bestU;
      if (!isNarrow && Math.abs(stepV) * Math.sqrt(g) < SAME_POINT) v = bestV;
      const rest = square - 2 * (pullU * stepU + pullV * stepV) + stepSquare;
      return { u, v, distance: Math.sqrt(Math.min(square, Math.max(0, rest))) };
    }
  }
  return { u: bestU, v: bestV, distance: Math.sqrt(bestSquare) };
}

function dotAt(offset: number, x: number, y: number, z: number): number {
  return scratch[offset] * x + scratch[offset + 1] * y + scratch[offset + 2] * z;
}

/** A foot this close, in millimetres, ends the search: no other can be usefully closer. */
export const ON_SURFACE = 1e-4;
const SEARCH_STARTS = 6;
/** The squared distances to a grid's points. */
let squares = new Float64Array(0);

/** Points of a surface on a grid, from which the search for the closest point starts. */
export class ProjectionGrid {
  private readonly points: Float64Array;

  constructor(
    private readonly surface: Surface,
    private readonly us: readonly number[],
    private readonly vs: readonly number[],
  ) {
    this.points = new Float64Array(3 * us.length * vs.length);
    let at = 0;
    for (const u of us) {
      for (const v of vs) {
        surface.evaluate(u, v, 0, scratch);
        for (let axis = 0; axis < 3; axis++) this.points[at++] = scratch[axis];
      }
    }
  }

  /** Descends from the deepest dips of the distance, since the nearest grid point may lie on another sheet. */
  project(point: Vec3): Foot {
    const { points, us, vs } = this;
    const count = points.length / 3;
    if (squares.length < count) squares = new Float64Array(count);
    const [x, y, z] = point;
    for (let k = 0; k < count; k++)
      squares[k] = (points[3 * k] - x) ** 2 + (points[3 * k + 1] - y) ** 2 + (points[3 * k + 2] - z) ** 2;
    const dips: number[] = [];
    const columns = vs.length;
    for (let k = 0, column = 0; k < count; k++, column = column + 1 < columns ? column + 1 : 0) {
      const own = squares[k];
      const lower =
        (column > 0 && squares[k - 1] < own) ||
        (column + 1 < columns && squares[k + 1] < own) ||
        (k >= columns && squares[k - columns] < own) ||
        (k + columns < count && squares[k + columns] < own);
      if (!lower) dips.push(k);
    }
    let best: Foot = { u: us[0], v: vs[0], distance: Infinity };
    for (const k of dips.sort((a, b) => squares[a] - squares[b]).slice(0, SEARCH_STARTS)) {
      const foot = descendOnSurface(this.surface, point, us[Math.floor(k / columns)], vs[k % columns]);
      if (foot.distance < best.distance) best = foot;
      if (best.distance < ON_SURFACE) break;
    }
    return best;
  }
}

const FEWEST_GRID_LINES = 12;
const MOST_GRID_LINES = 96;

/** Parameters that follow the density of the breaks and avoid the ends, where a surface may be singular. */
export function gridLines(breaks: readonly number[]): number[] {
  const pieces = breaks.length - 1;
  const count = clamp(2 * pieces, FEWEST_GRID_LINES, MOST_GRID_LINES);
  return Array.from({ length: count }, (_, i) => {
    const position = ((i + 0.5) * pieces) / count;
    const piece = Math.floor(position);
    return breaks[piece] + (position - piece) * (breaks[piece + 1] - breaks[piece]);
  });
}
