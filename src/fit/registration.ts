import { poleAt } from '../brep/coedge-trace.ts';
import { endOf, startOf, type Vertex } from '../brep/model.ts';
import { BASIS_STRIDE, basisBuffer, intoDomain } from '../geometry/knots.ts';
import type { SplineSurface } from '../geometry/spline-surface.ts';
import {
  AXES,
  coordinate,
  DUU,
  DUV,
  DVV,
  otherAxis,
  surfaceBuffer,
  surfacePoint,
  uvWith,
  type Foot,
  type Pole,
  type Uv,
} from '../geometry/surface.ts';
import { groupBy } from '../math/collections.ts';
import { LeastSquares } from '../math/least-squares.ts';
import { leastBy, maxOf } from '../math/scalar.ts';
import {
  addScaled,
  distance,
  dot,
  length,
  normalize,
  ORIGIN,
  readVector,
  reject,
  scale,
  subtract,
  X_AXIS,
  Y_AXIS,
  Z_AXIS,
  type Vec3,
} from '../math/vec3.ts';
import type { Boundary, BoundaryPoint, Goal, Side } from './boundary.ts';
import { acrossEdge, conditionMaker, contactAt, type Condition } from './conditions.ts';
import { withPolesOnVertices } from './poles.ts';
import { footFinder } from './smoothness.ts';

// Moves a spline's control points by a smooth field of space until it meets its edges. Whatever went wrong with the
// surface as a whole (a transform, a scale, a warp) is undone as a whole, so its interior comes back with its border.
// Knots, weights, seams and poles stay as they are. The field is the likeliest one under a Gaussian prior, written
// in that kernel's Taylor series, which looks the same from every direction.

const FIELD_DEGREE = 4;
const REACH = 0.5;
const SAMPLES = 72;
/** Neighbouring samples err alike, so together they weigh as much as this many independent ones. */
const INDEPENDENT_SAMPLES = 24;
/** The noise that is allowed for shrinks by this in each step, so that broad moves are made before fine ones. */
const ANNEALING = 0.3;
const SETTLING_STEPS = 2;

const POWERS: readonly (readonly [number, number, number])[] = Array.from(
  { length: (FIELD_DEGREE + 1) ** 3 },
  (_, k) => {
    const base = FIELD_DEGREE + 1;
    return [k % base, Math.floor(k / base) % base, Math.floor(k / base / base)] as const;
  },
).filter(([a, b, c]) => a + b + c <= FIELD_DEGREE);

/** A constant, and the terms of the series. */
const FEATURES = 1 + POWERS.length;

function featuresAt(offset: Vec3): number[] {
  const [xs, ys, zs] = offset.map((x) => {
    const terms = [1];
    for (let power = 1; power <= FIELD_DEGREE; power++) terms.push((terms[power - 1] * x) / Math.sqrt(power));
    return terms;
  });
  const envelope = Math.exp(-dot(offset, offset) / 2);
  const features = [1];
  for (const powers of POWERS) features.push(envelope * xs[powers[0]] * ys[powers[1]] * zs[powers[2]]);
  return features;
}

const uBasis = basisBuffer();
const vBasis = basisBuffer();
const derivatives = surfaceBuffer();
/** How each feature moves one point of the surface and tilts it there, and the condition that is made of those. */
const moves = new Float64Array(FEATURES);
const tilts = new Float64Array(FEATURES);
const row = new Float64Array(3 * FEATURES);

/** Calls `visit` with each control point's share of the surface, and of its two derivatives, at one place. */
function forEachShare(
  surface: SplineSurface,
  { u, v }: Uv,
  visit: (index: number, share: number, du: number, dv: number) => void,
): void {
  const { knots, weights, domain, periods } = surface;
  const firstRow = knots[0].basis(intoDomain(u, domain[0], periods[0]), 1, uBasis);
  const firstColumn = knots[1].basis(intoDomain(v, domain[1], periods[1]), 1, vBasis);
  const each = (use: typeof visit): void => {
    for (let i = 0; i <= knots[0].degree; i++) {
      for (let j = 0; j <= knots[1].degree; j++) {
        const index = (firstRow + i) * knots[1].count + firstColumn + j;
        const weight = weights?.[index] ?? 1;
        use(
          index,
          weight * uBasis[i] * vBasis[j],
          weight * uBasis[BASIS_STRIDE + i] * vBasis[j],
          weight * uBasis[i] * vBasis[BASIS_STRIDE + j],
        );
      }
    }
  };
  let [total, totalDu, totalDv] = [0, 0, 0];
  each((_index, share, du, dv) => {
    total += share;
    totalDu += du;
    totalDv += dv;
  });
  each((index, share, du, dv) =>
    visit(index, share / total, (du - (share * totalDu) / total) / total, (dv - (share * totalDv) / total) / total),
  );
}

type Seam = Omit<Pole, 'point'>;

/** A pole or seam that lies within `reach` of a vertex or a whole edge was on it, and must not be left just beside it. */
function findAnchors(
  source: SplineSurface,
  samples: readonly BoundaryPoint[],
  feet: readonly Foot[],
  reach: number,
): Map<BoundaryPoint, Pole | Seam> {
  const anchors = new Map<BoundaryPoint, Pole | Seam>();
  for (const axis of AXES.filter((closed) => source.periods[closed])) {
    const seam = { axis, value: source.domain[axis][0] };
    const isNear = (i: number): boolean =>
      distance(
        surfacePoint(source, uvWith(axis, seam.value, coordinate(feet[i], otherAxis(axis)))),
        samples[i].point,
      ) <= reach;
    for (const [side, indices] of groupBy(samples.keys(), (i) => samples[i].side)) {
      if (side.length > 4 * reach && indices.every(isNear)) for (const i of indices) anchors.set(samples[i], seam);
    }
  }
  const corners = samples.filter(({ fraction }) => fraction % 1 === 0);
  for (const pole of source.poles) {
    const nearest = leastBy(corners, ({ point }) => distance(point, pole.point));
    if (!nearest || distance(nearest.point, pole.point) > reach) continue;
    const vertex = vertexAt(nearest);
    for (const corner of corners) if (vertexAt(corner) === vertex) anchors.set(corner, pole);
  }
  return anchors;
}

function vertexAt({ side, fraction }: BoundaryPoint): Vertex {
  return fraction ? endOf(side.coedge) : startOf(side.coedge);
}

export class Registration {
  surface: SplineSurface;
  private readonly features: number[][];
  private readonly feet: Foot[];
  private readonly amplitude: number;
  /** For the samples that belong on a pole or a seam of the surface, the parameter line that it is. */
  private readonly anchors: Map<BoundaryPoint, Pole | Seam>;
  private coefficients: Float64Array = new Float64Array(3 * FEATURES);

  constructor(
    private readonly source: SplineSurface,
    private readonly boundary: Boundary,
    private readonly goal: Goal,
  ) {
    this.surface = source;
    const trace = boundary.traceOn(source);
    this.feet = boundary.spread(SAMPLES).map(footFinder(trace));
    this.amplitude = Math.max(trace.gap, goal.tolerance);
    this.anchors = findAnchors(source, boundary.spread(SAMPLES), this.feet, 2 * this.amplitude);
    // The control points of a coarse surface stand far from a small face, and the field must reach them.
    const pointAt = (index: number): Vec3 => readVector(source.controlPoints, 3 * index);
    const farthest = maxOf(this.feet, (foot) => {
      let mean = 0;
      forEachShare(source, foot, (index, share) => (mean += share * distance(pointAt(index), boundary.centre)));
      return mean;
    });
    const reach = REACH * Math.max(boundary.size, 2 * farthest);
    this.features = Array.from({ length: source.controlPoints.length / 3 }, (_, index) =>
      featuresAt(scale(subtract(pointAt(index), boundary.centre), 1 / reach)),
    );
  }

  /** Brings the surface onto the edges, coming down from a noise as large as the gap itself. */
  approach(): void {
    const conditions = this.conditions(new Set());
    for (let noise = this.amplitude; noise > conditions[0].allowedGap * ANNEALING; noise *= ANNEALING)
      this.step(conditions, noise);
    this.step(conditions, 0);
  }

  /** After `approach`: also makes it continue these neighbours, and pass through these points of its inside. */
  settle(smooth: ReadonlySet<Side>, inside: readonly Vec3[] = []): void {
    const conditions = this.conditions(smooth);
    for (let step = 0; step < SETTLING_STEPS + Number(smooth.size > 0); step++) this.step(conditions, 0, inside);
    this.surface = withPolesOnVertices(this.surface, this.boundary, this.goal.tolerance);
  }

  private conditions(smooth: ReadonlySet<Side>): Condition[] {
    return this.boundary.spread(SAMPLES).map(conditionMaker(this.boundary, smooth, this.goal));
  }

  /** One Gauss-Newton step. */
  private step(conditions: readonly Condition[], noise: number, inside: readonly Vec3[] = []): void {
    const problem = new LeastSquares(3 * FEATURES);
    const weight = INDEPENDENT_SAMPLES / conditions.length;
    conditions.forEach((condition, i) => this.addCondition(problem, condition, this.feet[i], noise, weight));
    for (const point of inside) {
      const condition = { ...conditions[0], at: { ...conditions[0].at, point }, normal: undefined };
      this.addCondition(problem, condition, this.surface.project(point), noise, weight);
    }
    this.coefficients.forEach((value, k) => problem.anchor(k, -value, 1 / this.amplitude ** 2));
    const change = problem.solve();
    const coefficients = (this.coefficients = this.coefficients.map((value, k) => value + change[k]));
    const moved = this.source.controlPoints.slice();
    this.features.forEach((features, index) => {
      for (let k = 0; k < FEATURES; k++) {
        moved[3 * index] += features[k] * coefficients[k];
        moved[3 * index + 1] += features[k] * coefficients[FEATURES + k];
        moved[3 * index + 2] += features[k] * coefficients[2 * FEATURES + k];
      }
    });
    this.surface = this.source.withControlPoints(moved);
    const footOf = footFinder(this.boundary.traceOn(this.surface));
    conditions.forEach(({ at }, i) => (this.feet[i] = footOf(at)));
  }

  private addCondition(problem: LeastSquares, condition: Condition, nearest: Uv, noise: number, weight: number): void {
    const { surface } = this;
    const anchor = this.anchors.get(condition.at);
    const foot = anchor ? uvWith(anchor.axis, anchor.value, coordinate(nearest, otherAxis(anchor.axis))) : nearest;
    const { point, normal, gradients } = contactAt(surface, foot);
    const across = acrossEdge(condition, normal);
    const [inU, inV] = gradients.map((gradient) => dot(gradient, across));
    moves.fill(0);
    tilts.fill(0);
    forEachShare(surface, foot, (index, share, du, dv) => {
      const features = this.features[index];
      const slope = inU * du + inV * dv;
      for (let k = 0; k < FEATURES; k++) {
        moves[k] += share * features[k];
        tilts[k] += slope * features[k];
      }
    });
    const ask = (moveAlong: Vec3, tiltAlong: Vec3, target: number, allowed: number): void => {
      for (let axis = 0; axis < 3; axis++) {
        for (let k = 0; k < FEATURES; k++)
          row[axis * FEATURES + k] = moveAlong[axis] * moves[k] + tiltAlong[axis] * tilts[k];
      }
      problem.add(row, target, weight / allowed ** 2);
    };

    const offset = subtract(condition.at.point, point);
    const allowed = Math.max(noise, condition.allowedGap);
    const outside = anchor ? gradients[anchor.axis] : reject(offset, normal);
    const isOutside = anchor !== undefined || length(outside) > condition.allowedGap / 10;
    const isAtPole = (anchor && 'point' in anchor) || poleAt(surface, point, 0) !== undefined;
    // A foot on the domain's border cannot slide, so the border itself must come to the edge.
    const directions = isAtPole ? [X_AXIS, Y_AXIS, Z_AXIS] : isOutside ? [normal, normalize(outside)] : [normal];
    for (const direction of directions) ask(direction, ORIGIN, dot(offset, direction), allowed);
    if (!condition.normal || isAtPole) return;

    // Where the surface slides past the edge, its curvature turns the normal there.
    surface.evaluate(foot.u, foot.v, 2, derivatives);
    const [l, m, n] = [DUU, DUV, DVV].map((at) => dot(normal, readVector(derivatives, at)));
    const turn = isOutside
      ? ORIGIN
      : addScaled(scale(gradients[0], inU * l + inV * m), gradients[1], inU * m + inV * n);
    const wanted = scale(condition.normal, Math.sign(dot(condition.normal, normal)));
    ask(scale(turn, -1), normal, -dot(wanted, across), condition.allowedAngle);
  }
}
