import { SplineSurface } from '../geometry/spline-surface.ts';
import type { Axis, Surface } from '../geometry/surface.ts';
import { gaussLegendre, type QuadratureRule } from '../math/quadrature.ts';
import type { Interval } from '../math/scalar.ts';
import type { Vec3 } from '../math/vec3.ts';
import { accumulate, node, NODE_WEIGHT, SUM_COUNT } from './integrands.ts';
import { SplineLineIntegrator } from './spline-integrals.ts';

const RULES = [1, 2, 3, 4, 5, 6].map(gaussLegendre);

function ruleFor(surface: Surface, axis: Axis): QuadratureRule {
  if (surface.kind === 'plane') return RULES[0];
  if (axis === 1 && (surface.kind === 'cylinder' || surface.kind === 'cone' || surface.kind === 'extrusion'))
    return RULES[1];
  if (!(surface instanceof SplineSurface)) return RULES[3];
  // One piece of a coarse spline may turn through half a circle, and one of a dense spline is nearly straight.
  const { count, degree } = surface.knots[axis];
  return RULES[count < 3 * degree ? 5 : count < 10 * degree || degree > 3 ? 3 : 2];
}

/** Integrates along the parameter lines of a surface. */
export class LineIntegrator {
  private readonly rule: QuadratureRule;
  private readonly isStraight: boolean;
  private readonly ofSpline: SplineLineIntegrator | undefined;
  /** Of a spline, from where the last line started. Most start at the same place. */
  private breaks: readonly number[] = [];

  constructor(
    private readonly surface: Surface,
    readonly axis: Axis,
    private readonly origin: Vec3,
  ) {
    this.rule = ruleFor(surface, axis);
    this.isStraight = this.rule.nodes.length <= 2;
    this.ofSpline =
      surface instanceof SplineSurface ? new SplineLineIntegrator(surface, axis, this.rule, origin) : undefined;
  }

  /** Adds `weight` times the integrals from `from` to `to`, where the other parameter is `across`. */
  add(sums: Float64Array, across: number, from: number, to: number, weight: number): void {
    if (from === to) return;
    if (from > to) return this.add(sums, across, to, from, -weight);
    const { surface, axis, ofSpline } = this;
    if (this.isStraight) return this.addPiece(sums, across, from, to, weight);
    if (ofSpline) {
      if (this.breaks[0] !== from || !(this.breaks[this.breaks.length - 1] >= to))
        this.breaks = surface.breaks(axis, from, Math.max(to, surface.domain[axis][1]));
      return ofSpline.add(sums, across, this.breaks, to, weight);
    }
    const breaks = surface.breaks(axis, from, to);
    for (let i = 1; i < breaks.length; i++) this.addPiece(sums, across, breaks[i - 1], breaks[i], weight);
  }

  private addPiece(sums: Float64Array, across: number, from: number, to: number, weight: number): void {
    const { surface } = this;
    const { nodes, weights } = this.rule;
    for (let k = 0; k < nodes.length; k++) {
      const along = from + nodes[k] * (to - from);
      if (this.axis === 0) surface.evaluate(along, across, 1, node);
      else surface.evaluate(across, along, 1, node);
      node[NODE_WEIGHT] = weight * (to - from) * weights[k];
      accumulate(sums, this.origin);
    }
  }

  /** The integrals over a rectangle of parameter space. */
  overRectangle(along: Interval, across: Interval): Float64Array {
    const sums = new Float64Array(SUM_COUNT);
    const { nodes, weights } = RULES[5];
    const breaks = this.surface.breaks(this.axis === 0 ? 1 : 0, ...across);
    for (let i = 1; i < breaks.length; i++) {
      const width = breaks[i] - breaks[i - 1];
      nodes.forEach((share, k) =>
        this.add(sums, breaks[i - 1] + share * width, along[0], along[1], width * weights[k]),
      );
    }
    return sums;
  }
}
