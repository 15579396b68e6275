import { divide, maxOf } from '../math/scalar.ts';
import { distance, type Vec3 } from '../math/vec3.ts';
import { curvePoint } from './curve.ts';
import { KnotVector } from './knots.ts';
import { curveOfRows, fitRows, surfaceOfRows } from './spline-algebra.ts';
import type { SplineCurve } from './spline-curve.ts';
import type { SplineSurface } from './spline-surface.ts';

const MAX_ROUNDS = 12;
const MAX_SPANS = 2000;
const PATIENT_ROUNDS = 4;
const STUCK_SHARE = 0.35;
const FEW_SPANS = 12;
/** In tolerances. A larger miss is a feature that the spans have yet to resolve. */
const LOUDEST_NOISE = 30;

function weighted(points: readonly Vec3[]): Float64Array {
  const row = new Float64Array(4 * points.length).fill(1);
  points.forEach((point, i) => row.set(point, 4 * i));
  return row;
}

/** The spline on these knots that meets a function at the Greville abscissae, and so at both ends. */
export function interpolateCurve(knots: KnotVector, pointAt: (t: number) => Vec3): SplineCurve {
  const parameters = knots.grevilles();
  return curveOfRows(
    fitRows(
      knots,
      parameters,
      parameters.map((t) => weighted([pointAt(t)])),
    ),
  );
}

export interface Approximation {
  readonly curve: SplineCurve;
  /** The most that it misses by. */
  readonly miss: number;
}

/** Cubic splines with the function's own parameter, each with those spans halved where the last missed by more than `tolerance`. */
export function* approximationsOf(
  pointAt: (t: number) => Vec3,
  breaks: readonly number[],
  tolerance: number,
  missAt: (t: number, point: Vec3) => number = (t, point) => distance(point, pointAt(t)),
): Generator<Approximation> {
  let current = [...breaks];
  const misses: number[] = [];
  for (let round = 0; round <= MAX_ROUNDS; round++) {
    const curve = interpolateCurve(KnotVector.clamped(3, current), pointAt);
    let worst = 0;
    const refined = [current[0]];
    for (let i = 1; i < current.length; i++) {
      const probes = divide(current[i - 1], current[i], 4).slice(1, -1);
      const miss = maxOf(probes, (t) => missAt(t, curvePoint(curve, t)));
      worst = Math.max(worst, miss);
      if (miss > tolerance) refined.push(probes[1]);
      refined.push(current[i]);
    }
    yield { curve, miss: worst };
    // Halving a span cuts the miss of a smooth function to a sixteenth. Where it does not help in many, that is noise.
    const isStuck =
      refined.length > current.length + FEW_SPANS &&
      worst < LOUDEST_NOISE * tolerance &&
      round >= PATIENT_ROUNDS &&
      worst > STUCK_SHARE * misses[round - PATIENT_ROUNDS];
    misses.push(worst);
    if (refined.length === current.length || refined.length > MAX_SPANS || isStuck) return;
    current = refined;
  }
}

/** The last of the `approximationsOf` a function, after so many rounds of halving at most. */
export function approximateCurve(
  pointAt: (t: number) => Vec3,
  breaks: readonly number[],
  tolerance: number,
  rounds: number = MAX_ROUNDS,
): SplineCurve {
  const curves: SplineCurve[] = [];
  for (const { curve } of approximationsOf(pointAt, breaks, tolerance)) if (curves.push(curve) > rounds) break;
  return curves[curves.length - 1];
}

/** The tensor-product counterpart of `interpolateCurve`. */
export function interpolateSurface(
  knots: readonly [KnotVector, KnotVector],
  pointAt: (u: number, v: number) => Vec3,
): SplineSurface {
  const [us, vs] = knots.map((direction) => direction.grevilles());
  const alongU = fitRows(
    knots[0],
    us,
    us.map((u) => weighted(vs.map((v) => pointAt(u, v)))),
  );
  const transposed = vs.map((_, j) => {
    const row = new Float64Array(4 * us.length);
    alongU.rows.forEach((source, i) => row.set(source.subarray(4 * j, 4 * j + 4), 4 * i));
    return row;
  });
  return surfaceOfRows(fitRows(knots[1], vs, transposed), 1, knots[0]);
}
