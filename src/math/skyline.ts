/** A pivot that lost this much of its diagonal is rounding noise: the data does not determine that unknown. */
const LOST_PIVOT = 1e-15;

/** Rows are factored in groups of this many, so that each entry that is loaded serves several. */
const GROUP = 4;
/** Narrower rows gain less from that than the zeros cost which give a group one profile. */
const NOTABLE_WIDTH = 16;

/**
 * A symmetric positive definite matrix that stores each row from its first non-zero to the diagonal.
 * Cholesky's method fills nothing outside that profile, so banded and wrapped-around systems stay cheap.
 */
export class SkylineMatrix {
  readonly values: Float64Array;
  /** Entry (row, column) is at `values[rowOffsets[row] + column]`. */
  readonly rowOffsets: Int32Array;
  private readonly isGrouped: boolean;

  /** It may widen the profile, in place. */
  constructor(private readonly firstColumns: Int32Array) {
    const middle = firstColumns.length >> 1;
    this.isGrouped = middle - firstColumns[middle] >= NOTABLE_WIDTH;
    for (let row = 0; this.isGrouped && row < firstColumns.length; row += GROUP) {
      const first = Math.min(...firstColumns.subarray(row, row + GROUP));
      firstColumns.fill(first - (first % 2), row, row + GROUP);
    }
    this.rowOffsets = new Int32Array(firstColumns.length);
    let used = 0;
    for (let row = 0; row < firstColumns.length; row++) {
      this.rowOffsets[row] = used - firstColumns[row];
      used += row - firstColumns[row] + 1;
    }
    this.values = new Float64Array(used);
  }

  static banded(size: number, bandwidth: number): SkylineMatrix {
    return new SkylineMatrix(Int32Array.from({ length: size }, (_, row) => Math.max(0, row - bandwidth)));
  }

  static dense(size: number): SkylineMatrix {
    return new SkylineMatrix(new Int32Array(size));
  }

  get size(): number {
    return this.firstColumns.length;
  }

  /** Adds to an entry and to its mirror image, which share their storage. */
  add(row: number, column: number, value: number): void {
    this.values[row >= column ? this.rowOffsets[row] + column : this.rowOffsets[column] + row] += value;
  }

  /** Replaces the matrix by its Cholesky factor. An undetermined unknown is pinned, and solves to 0. */
  factor(): this {
    const { firstColumns, size } = this;
    let row = 0;
    for (; this.isGrouped && row + GROUP <= size; row += GROUP) {
      for (let column = firstColumns[row]; column < row; column += 2) this.factorTile(row, column);
      for (let own = row; own < row + GROUP; own++) this.factorRow(own, row);
    }
    for (; row < size; row++) this.factorRow(row, firstColumns[row]);
    return this;
  }

  /** From one column up to the diagonal. */
  private factorRow(row: number, fromColumn: number): void {
    const { values, rowOffsets, firstColumns } = this;
    const offset = rowOffsets[row];
    for (let column = fromColumn; column <= row; column++) {
      const other = rowOffsets[column];
      const entry = values[offset + column];
      let rest = entry;
      for (let k = Math.max(firstColumns[row], firstColumns[column]); k < column; k++)
        rest -= values[offset + k] * values[other + k];
      if (column < row) values[offset + column] = rest / values[other + column];
      else values[offset + row] = rest > LOST_PIVOT * entry ? Math.sqrt(rest) : Infinity;
    }
  }

  /** Two columns of a group's four rows, a to d. Nearly all the time of a large fit's solve is spent here. */
  private factorTile(row: number, column: number): void {
    const { values, rowOffsets, firstColumns } = this;
    const a = rowOffsets[row];
    const b = rowOffsets[row + 1];
    const c = rowOffsets[row + 2];
    const d = rowOffsets[row + 3];
    const left = rowOffsets[column];
    const right = rowOffsets[column + 1];
    let aLeft = 0,
      bLeft = 0,
      cLeft = 0,
      dLeft = 0;
    let aRight = 0,
      bRight = 0,
      cRight = 0,
      dRight = 0;
    // `| 0` spares the checks for overflow.
    for (let k = Math.max(firstColumns[row], firstColumns[column]); k < column; k++) {
      const inLeft = values[(left + k) | 0];
      const inRight = values[(right + k) | 0];
      const inA = values[(a + k) | 0];
      const inB = values[(b + k) | 0];
      const inC = values[(c + k) | 0];
      const inD = values[(d + k) | 0];
      aLeft += inA * inLeft;
      bLeft += inB * inLeft;
      cLeft += inC * inLeft;
      dLeft += inD * inLeft;
      aRight += inA * inRight;
      bRight += inB * inRight;
      cRight += inC * inRight;
      dRight += inD * inRight;
    }
    const leftPivot = 1 / values[left + column];
    const rightPivot = 1 / values[right + column + 1];
    const between = values[right + column];
    aRight += between * (values[a + column] = (values[a + column] - aLeft) * leftPivot);
    bRight += between * (values[b + column] = (values[b + column] - bLeft) * leftPivot);
    cRight += between * (values[c + column] = (values[c + column] - cLeft) * leftPivot);
    dRight += between * (values[d + column] = (values[d + column] - dLeft) * leftPivot);
    values[a + column + 1] = (values[a + column + 1] - aRight) * rightPivot;
    values[b + column + 1] = (values[b + column + 1] - bRight) * rightPivot;
    values[c + column + 1] = (values[c + column + 1] - cRight) * rightPivot;
    values[d + column + 1] = (values[d + column + 1] - dRight) * rightPivot;
  }

  /** After `factor`: overwrites the right-hand side with the solution. */
  solve(rightSide: Float64Array): Float64Array {
    const { values, rowOffsets, firstColumns } = this;
    for (let row = 0; row < firstColumns.length; row++) {
      const offset = rowOffsets[row];
      let rest = rightSide[row];
      for (let column = firstColumns[row]; column < row; column++) rest -= values[offset + column] * rightSide[column];
      rightSide[row] = rest / values[offset + row];
    }
    for (let row = firstColumns.length - 1; row >= 0; row--) {
      const offset = rowOffsets[row];
      const solved = (rightSide[row] /= values[offset + row]);
      for (let column = firstColumns[row]; column < row; column++)
        rightSide[column] -= values[offset + column] * solved;
    }
    return rightSide;
  }
}
