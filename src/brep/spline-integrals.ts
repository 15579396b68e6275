import { BASIS_STRIDE, basisBuffer, intoDomain } from '../geometry/knots.ts';
import type { SplineSurface } from '../geometry/spline-surface.ts';
import { DU, DV, otherAxis, type Axis } from '../geometry/surface.ts';
import type { QuadratureRule } from '../math/quadrature.ts';
import type { Vec3 } from '../math/vec3.ts';
import { accumulate, NODE_WEIGHT, node } from './integrands.ts';

/** A weighted point, and its derivative across the line. */
const WIDTH = 8;
/** The rows under one knot span always fit, so they take turns in a ring. */
const RING = BASIS_STRIDE - 1;

const rows = new Float64Array(WIDTH * BASIS_STRIDE);
const basis = basisBuffer();
const acrossBasis = basisBuffer();

/**
 * Integrates along one parameter line of a spline surface after another. The net is summed across once for each line,
 * and the basis along it is kept from line to line, which makes a point several times cheaper than `evaluate` does.
 */
export class SplineLineIntegrator {
  private firstAcross: number = 0;
  /** The ring holds the rows from the first of these up to the second. */
  private firstRow: number = 0;
  private endRow: number = 0;
  /** For each piece of a line: its two ends, and for each node its first row and the basis with its slopes. */
  private readonly tables: number[][] = [];

  constructor(
    private readonly surface: SplineSurface,
    private readonly axis: Axis,
    private readonly rule: QuadratureRule,
    private readonly origin: Vec3,
  ) {}

  /** Adds `weight` times the integrals from the first break to `to`, where the other parameter is `across`. */
  add(sums: Float64Array, across: number, breaks: readonly number[], to: number, weight: number): void {
    const { knots, domain, periods } = this.surface;
    const other = otherAxis(this.axis);
    const { weights } = this.rule;
    this.firstAcross = knots[other].basis(intoDomain(across, domain[other], periods[other]), 1, acrossBasis);
    this.firstRow = this.endRow = 0;
    const order = knots[this.axis].degree + 1;
    for (let piece = 0; breaks[piece] < to; piece++) {
      const from = breaks[piece];
      const end = Math.min(breaks[piece + 1], to);
      let table = piece < this.tables.length ? this.tables[piece] : undefined;
      if (!table || table[0] !== from || table[1] !== end) table = this.tabulate(piece, from, end);
      for (let k = 0, at = 2; k < weights.length; k++, at += 1 + 2 * order) {
        const first = table[at] | 0;
        if (first < this.firstRow || first + order > this.endRow) this.sumRows(first, first + order);
        evaluate(table, at + 1, first, order, this.axis);
        node[NODE_WEIGHT] = weight * (end - from) * weights[k];
        accumulate(sums, this.origin);
      }
    }
  }

  private tabulate(piece: number, from: number, to: number): number[] {
    const { surface, axis } = this;
    const knots = surface.knots[axis];
    const table = (this.tables[piece] ??= [NaN, NaN]);
    table[0] = from;
    table[1] = to;
    let at = 2;
    for (const share of this.rule.nodes) {
      table[at++] = knots.basis(intoDomain(from + share * (to - from), knots.domain, surface.periods[axis]), 1, basis);
      for (let i = 0; i <= knots.degree; i++) {
        table[at++] = basis[i];
        table[at++] = basis[BASIS_STRIDE + i];
      }
    }
    return table;
  }

  private sumRows(first: number, end: number): void {
    const { controlPoints, weights, knots } = this.surface;
    const columns = knots[1].count;
    const step = this.axis === 0 ? 1 : columns;
    const { degree } = knots[1 - this.axis];
    for (let row = first < this.firstRow ? first : Math.max(first, this.endRow); row < end; row++) {
      let x = 0,
        y = 0,
        z = 0,
        w = 0;
      let dx = 0,
        dy = 0,
        dz = 0,
        dw = 0;
      let index = this.axis === 0 ? row * columns + this.firstAcross : this.firstAcross * columns + row;
      for (let j = 0; j <= degree; j++, index += step) {
        const weight = weights === undefined ? 1 : weights[index];
        const share = acrossBasis[j] * weight;
        const slope = acrossBasis[BASIS_STRIDE + j] * weight;
        const pointX = controlPoints[3 * index];
        const pointY = controlPoints[3 * index + 1];
        const pointZ = controlPoints[3 * index + 2];
        x += share * pointX;
        y += share * pointY;
        z += share * pointZ;
        w += share;
        dx += slope * pointX;
        dy += slope * pointY;
        dz += slope * pointZ;
        dw += slope;
      }
      const at = WIDTH * (row & RING);
      rows[at] = x;
      rows[at + 1] = y;
      rows[at + 2] = z;
      rows[at + 3] = w;
      rows[at + 4] = dx;
      rows[at + 5] = dy;
      rows[at + 6] = dz;
      rows[at + 7] = dw;
    }
    this.firstRow = first;
    this.endRow = end;
  }
}

/** Puts the point and both tangents into `node`. */
function evaluate(table: readonly number[], at: number, first: number, order: number, axis: Axis): void {
  let x = 0,
    y = 0,
    z = 0,
    w = 0;
  let alongX = 0,
    alongY = 0,
    alongZ = 0,
    alongW = 0;
  let acrossX = 0,
    acrossY = 0,
    acrossZ = 0,
    acrossW = 0;
  for (let i = 0; i < order; i++) {
    const share = table[at + 2 * i];
    const slope = table[at + 2 * i + 1];
    const k = WIDTH * ((first + i) & RING);
    x += share * rows[k];
    y += share * rows[k + 1];
    z += share * rows[k + 2];
    w += share * rows[k + 3];
    alongX += slope * rows[k];
    alongY += slope * rows[k + 1];
    alongZ += slope * rows[k + 2];
    alongW += slope * rows[k + 3];
    acrossX += share * rows[k + 4];
    acrossY += share * rows[k + 5];
    acrossZ += share * rows[k + 6];
    acrossW += share * rows[k + 7];
  }
  const inverse = 1 / w;
  const alongAt = axis === 0 ? DU : DV;
  const acrossAt = axis === 0 ? DV : DU;
  node[0] = x *= inverse;
  node[1] = y *= inverse;
  node[2] = z *= inverse;
  node[alongAt] = (alongX - alongW * x) * inverse;
  node[alongAt + 1] = (alongY - alongW * y) * inverse;
  node[alongAt + 2] = (alongZ - alongW * z) * inverse;
  node[acrossAt] = (acrossX - acrossW * x) * inverse;
  node[acrossAt + 1] = (acrossY - acrossW * y) * inverse;
  node[acrossAt + 2] = (acrossZ - acrossW * z) * inverse;
}
