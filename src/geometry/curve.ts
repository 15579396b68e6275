import { clamp, type Interval } from '../math/scalar.ts';
import type { Transform } from '../math/transform.ts';
import { readVector, type Vec3 } from '../math/vec3.ts';

/** Room for a point and its first and second derivatives, in that order. */
export function curveBuffer(): Float64Array {
  return new Float64Array(9);
}

export interface Curve {
  readonly kind: 'line' | 'circle' | 'ellipse' | 'parabola' | 'hyperbola' | 'spline';
  readonly domain: Interval;
  /** 0 unless the curve closes on itself; then any parameter is valid. */
  readonly period: number;
  /** Fills a `curveBuffer` with derivatives up to `order`. */
  evaluate(t: number, order: number, out: Float64Array): void;
  /** The parameter of the nearest point. With `near`, of the nearest point around there, in the same period. */
  project(point: Vec3, near?: number): number;
  /** Cuts an increasing range into pieces that a low-degree polynomial follows well. Both ends are included. */
  breaks(from: number, to: number): number[];
  /** The image under a similarity, with the same parameters. */
  transformed(transform: Transform): Curve;
}

const scratch = curveBuffer();

export function curvePoint(curve: Curve, t: number): Vec3 {
  curve.evaluate(t, 0, scratch);
  return [scratch[0], scratch[1], scratch[2]];
}

export function curveDerivative(curve: Curve, t: number): Vec3 {
  curve.evaluate(t, 1, scratch);
  return readVector(scratch, 3);
}

const MAX_STEPS = 60;
const SETTLED_STEP = 1e-10;

/** Damped Newton steps from `start` down to the closest point. */
export function descendOnCurve(curve: Curve, point: Vec3, start: number): number {
  const low = curve.period ? -Infinity : curve.domain[0];
  const high = curve.period ? Infinity : curve.domain[1];
  const longestStep = curve.period / 4 || Infinity;
  let best = clamp(start, low, high);
  let bestSquare = Infinity;
  let t = best;
  for (let i = 0; i < MAX_STEPS; i++) {
    curve.evaluate(t, 2, scratch);
    let square = 0;
    let pull = 0;
    let speedSquare = 0;
    let bend = 0;
    for (let axis = 0; axis < 3; axis++) {
      const offset = point[axis] - scratch[axis];
      square += offset * offset;
      pull += offset * scratch[3 + axis];
      speedSquare += scratch[3 + axis] ** 2;
      bend += offset * scratch[6 + axis];
    }
    if (square <= bestSquare) {
      best = t;
      bestSquare = square;
      if (speedSquare === 0) break;
      const step = pull / Math.max(speedSquare - bend, speedSquare / 4);
      t = clamp(t + clamp(step, -longestStep, longestStep), low, high);
    } else {
      t = (t + best) / 2;
    }
    if (Math.abs(t - best) * Math.sqrt(speedSquare) < SETTLED_STEP) return t;
  }
  return best;
}
