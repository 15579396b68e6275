import { BASIS_STRIDE, basisBuffer } from '../geometry/knots.ts';
import { alongAxis, restrict } from '../geometry/spline-algebra.ts';
import { SplineSurface } from '../geometry/spline-surface.ts';
import { AXES, type Uv } from '../geometry/surface.ts';
import { SkylineMatrix } from '../math/skyline.ts';
import type { Direction } from './direction.ts';

/**
 * Surfaces are swept and lofted, so their shape along one parameter tends to carry across the other. Change along a
 * single parameter therefore costs only this share of what it would in an even-handed measure.
 */
const PURE_SHARE = 0.2;

const uBasis = basisBuffer();
const vBasis = basisBuffer();
const unknowns = new Int32Array(BASIS_STRIDE * BASIS_STRIDE);

/** The basis functions that are not zero at one point. */
export interface Stencil {
  /** Their control points' indices in the net. */
  readonly indices: number[];
  readonly values: number[];
  readonly du: number[];
  readonly dv: number[];
}

/** Splines over a rectangle, with one unknown for each control point that is free to move by itself. */
export class SplineSpace {
  readonly columns: number;
  readonly netSize: number;
  /** For each point of the net. Points that a seam repeats or a pole joins share one. */
  readonly unknownOf: Int32Array;
  readonly size: number;
  private readonly stencil: Stencil;

  constructor(readonly directions: readonly [Direction, Direction]) {
    const [u, v] = directions;
    this.columns = v.knots.count;
    this.netSize = u.knots.count * this.columns;
    this.unknownOf = new Int32Array(this.netSize);
    const isPole = ({ ends: { collapsed }, count }: Direction, i: number): boolean =>
      (i === 0 && collapsed[0]) || (i === count - 1 && collapsed[1]);
    // The short direction runs fastest, which keeps the band narrow.
    const [slow, fast] = u.count >= v.count ? [u, v] : [v, u];
    const numbers = new Int32Array((slow.count + 1) * (fast.count + 1)).fill(-1);
    let size = 0;
    for (let a = 0; a < slow.knots.count; a++) {
      for (let b = 0; b < fast.knots.count; b++) {
        const key =
          (isPole(fast, b) ? slow.count : a % slow.count) * (fast.count + 1) +
          (isPole(slow, a) ? fast.count : b % fast.count);
        if (numbers[key] < 0) numbers[key] = size++;
        this.unknownOf[slow === u ? a * this.columns + b : b * this.columns + a] = numbers[key];
      }
    }
    this.size = size;
    const filled = (value: number): number[] => Array.from({ length: u.order * v.order }, () => value);
    this.stencil = { indices: filled(0), values: filled(NaN), du: filled(NaN), dv: filled(NaN) };
  }

  /** Valid until the next call. */
  stencilAt({ u, v }: Uv): Stencil {
    const { stencil } = this;
    const [uDirection, vDirection] = this.directions;
    const firstRow = uDirection.knots.basis(uDirection.inside(u), 1, uBasis);
    const firstColumn = vDirection.knots.basis(vDirection.inside(v), 1, vBasis);
    for (let i = 0, k = 0; i < uDirection.order; i++) {
      for (let j = 0; j < vDirection.order; j++, k++) {
        stencil.indices[k] = (firstRow + i) * this.columns + firstColumn + j;
        stencil.values[k] = uBasis[i] * vBasis[j];
        stencil.du[k] = uBasis[BASIS_STRIDE + i] * vBasis[j];
        stencil.dv[k] = uBasis[i] * vBasis[BASIS_STRIDE + j];
      }
    }
    return stencil;
  }

  /**
   * Normal equations that hold only fairness: the integrals over the rectangle of the squared second derivatives,
   * third derivatives and values, with these weights.
   */
  fairnessMatrix(bending: number, variation: number, height: number = 0): SkylineMatrix {
    const { unknownOf, columns } = this;
    const [u, v] = this.directions;
    const rows = u.knots.count;
    const matrix = new SkylineMatrix(this.profile());
    const { values, rowOffsets } = matrix;
    const [[u0, u1, u2, u3], [v0, v1, v2, v3]] = [u.gramMatrices(), v.gramMatrices()];
    for (let i = 0; i < rows; i++) {
      for (let k = Math.max(0, i - u.order + 1); k <= i; k++) {
        const p = u.pairIndex(i, k);
        // What multiplies each of the four matrices along v.
        const of0 = height * u0[p] + bending * u2[p] + PURE_SHARE * variation * u3[p];
        const of1 = 2 * bending * u1[p] + 3 * variation * u2[p];
        const of2 = bending * u0[p] + 3 * variation * u1[p];
        const of3 = PURE_SHARE * variation * u0[p];
        for (let j = 0; j < columns; j++) {
          const a = unknownOf[i * columns + j];
          const last = k === i ? j : Math.min(columns - 1, j + v.order - 1);
          for (let l = Math.max(0, j - v.order + 1), q = v.pairIndex(j, l); l <= last; l++, q++) {
            const b = unknownOf[k * columns + l];
            const value = of0 * v0[q] + of1 * v1[q] + of2 * v2[q] + of3 * v3[q];
            // Each pair is met once. Two points that share an unknown count for its diagonal both ways round.
            if (a === b) values[rowOffsets[a] + a] += k === i && l === j ? value : 2 * value;
            else values[a > b ? rowOffsets[a] + b : rowOffsets[b] + a] += value;
          }
        }
      }
    }
    return matrix;
  }

  /** For each unknown, the first that shares a knot span with it. */
  private profile(): Int32Array {
    const { unknownOf, columns } = this;
    const [u, v] = this.directions;
    const firstColumns = new Int32Array(this.size).fill(this.size);
    const rows = u.knots.count;
    // The least over a rectangle of neighbours is the least over its rows' least.
    const leastInRow = new Int32Array(this.netSize);
    for (let i = 0, at = 0; i < rows; i++) {
      for (let j = 0; j < columns; j++, at++) {
        let least = unknownOf[at];
        for (let l = Math.max(0, j - v.order + 1); l < Math.min(columns, j + v.order); l++)
          least = Math.min(least, unknownOf[at + l - j]);
        leastInRow[at] = least;
      }
    }
    for (let i = 0, at = 0; i < rows; i++) {
      for (let j = 0; j < columns; j++, at++) {
        let least = firstColumns[unknownOf[at]];
        for (let k = Math.max(0, i - u.order + 1); k < Math.min(rows, i + u.order); k++)
          least = Math.min(least, leastInRow[k * columns + j]);
        firstColumns[unknownOf[at]] = least;
      }
    }
    return firstColumns;
  }

  /** Adds the square of a condition on a stencil's control points to normal equations. */
  addCondition(matrix: SkylineMatrix, indices: readonly number[], shares: readonly number[], weight: number): void {
    const { values, rowOffsets } = matrix;
    for (let k = 0; k < indices.length; k++) {
      const a = (unknowns[k] = this.unknownOf[indices[k]]);
      const row = rowOffsets[a];
      const share = weight * shares[k];
      values[row + a] += share * shares[k];
      for (let l = 0; l < k; l++) {
        const b = unknowns[l];
        if (a > b) values[row + b] += share * shares[l];
        else values[rowOffsets[b] + a] += (a === b ? 2 : 1) * share * shares[l];
      }
    }
  }

  /** The net of the spline that has these packed points at the nodes, with v running fastest. */
  interpolate(atNodes: Float64Array): Float64Array {
    const [u, v] = this.directions;
    const [alongU, alongV] = [u.interpolator(), v.interpolator()];
    const net = new Float64Array(3 * this.netSize);
    const row = new Float64Array(v.count);
    const column = new Float64Array(u.count);
    for (let axis = 0; axis < 3; axis++) {
      for (let i = 0; i < u.count; i++) {
        for (let j = 0; j < v.count; j++) row[j] = atNodes[3 * (i * v.count + j) + axis];
        alongV(row);
        for (let j = 0; j < this.columns; j++) net[3 * (i * this.columns + j) + axis] = row[j % v.count];
      }
      for (let j = 0; j < this.columns; j++) {
        for (let i = 0; i < u.count; i++) column[i] = net[3 * (i * this.columns + j) + axis];
        alongU(column);
        for (let i = 0; i < u.knots.count; i++) net[3 * (i * this.columns + j) + axis] = column[i % u.count];
      }
    }
    return net;
  }

  surfaceOf(net: Float64Array): SplineSurface {
    return new SplineSurface([this.directions[0].knots, this.directions[1].knots], net);
  }

  /** With clamped knots, which every system reads. */
  clamp(surface: SplineSurface): SplineSurface {
    return AXES.filter((axis) => this.directions[axis].ends.closed).reduce(
      (result, axis) => alongAxis(result, axis, (rows) => restrict(rows, ...rows.knots.domain)),
      surface,
    );
  }
}
