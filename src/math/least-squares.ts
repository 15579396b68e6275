import { SkylineMatrix } from './skyline.ts';

/** Rows enter the normal equations this many at a time, so that each entry is read and written less often. */
const BATCH = 4;

/** A small dense least-squares problem, gathered row by row into its normal equations. */
export class LeastSquares {
  private readonly matrix: SkylineMatrix;
  private readonly rightSide: Float64Array;
  /** Rows that are yet to enter, each scaled by the root of its weight, and interleaved. */
  private readonly batch: number[];
  private waiting: number = 0;

  constructor(size: number) {
    this.matrix = SkylineMatrix.dense(size);
    this.rightSide = new Float64Array(size);
    this.batch = new Array<number>(BATCH * size).fill(NaN);
  }

  /** Asks that row · x equal `target`. `weight` multiplies the squared error. */
  add(row: ArrayLike<number>, target: number, weight: number = 1): void {
    const { batch, rightSide } = this;
    const root = Math.sqrt(weight);
    for (let i = 0; i < rightSide.length; i++) {
      const share = i < row.length ? row[i] : 0;
      batch[BATCH * i + this.waiting] = root * share;
      if (share !== 0) rightSide[i] += weight * share * target;
    }
    if (++this.waiting === BATCH) this.addBatch();
  }

  private addBatch(): void {
    const { batch } = this;
    const { values, rowOffsets, size } = this.matrix;
    for (let i = 0; i < size; i++) {
      const a = batch[BATCH * i];
      const b = batch[BATCH * i + 1];
      const c = batch[BATCH * i + 2];
      const d = batch[BATCH * i + 3];
      for (let k = 0, at = rowOffsets[i]; k <= BATCH * i; k += BATCH, at++)
        values[at] += a * batch[k] + b * batch[k + 1] + (c * batch[k + 2] + d * batch[k + 3]);
    }
    this.waiting = 0;
  }

  /** Asks that one unknown equal `target`. */
  anchor(index: number, target: number, weight: number): void {
    this.matrix.add(index, index, weight);
    this.rightSide[index] += weight * target;
  }

  /** `damping` pulls every unknown towards 0, which settles those that the rows leave open. */
  solve(damping: number = 0): Float64Array {
    while (this.waiting) this.add([], 0);
    const matrix = SkylineMatrix.dense(this.matrix.size);
    matrix.values.set(this.matrix.values);
    for (let i = 0; i < matrix.size; i++) matrix.add(i, i, damping);
    return matrix.factor().solve(this.rightSide.slice());
  }
}

/** The circle nearest to points of a plane in the algebraic sense, which is exact if they lie on one. */
export function fitCircle(points: readonly (readonly [number, number])[]): { x: number; y: number; radius: number } {
  const [x0, y0] = points[0];
  const problem = new LeastSquares(3);
  for (const [x, y] of points) problem.add([1, 2 * (x - x0), 2 * (y - y0)], (x - x0) ** 2 + (y - y0) ** 2);
  const [rest, x, y] = problem.solve();
  return { x: x0 + x, y: y0 + y, radius: Math.sqrt(rest + x * x + y * y) };
}
