import { BASIS_STRIDE, basisBuffer } from './knots.ts';
import { DU, DUU, DUV, DV, DVV } from './surface.ts';

// The inner loop of every check and fit: a spline surface's point and derivatives, from its net and its two bases.
// The buffers are constants of the module, since the compiler then knows their sizes and drops the bounds checks.

/** The caller fills these, to the order that it asks for and at least the first. */
export const uBasis: Float64Array = basisBuffer();
export const vBasis: Float64Array = basisBuffer();

/** The control points under one knot span in each direction. */
export interface Net {
  readonly controlPoints: Float64Array;
  readonly weights?: Float64Array | undefined;
  readonly knots: readonly { readonly degree: number; readonly count: number }[];
}

/** The weight function and its derivatives, each at a third of the point's offset. */
const weightSums = new Float64Array(6);

/** Fills a `surfaceBuffer`. `first` is the index of the first control point that has a share. */
export function sumNet(net: Net, first: number, order: number, out: Float64Array): void {
  if (order > 1) {
    // The derivatives of a derivative: each pass leaves them where the first ones go.
    sumAnyRows(net, first, BASIS_STRIDE, 0, out);
    move(out, DU, DUU);
    sumAnyRows(net, first, 0, BASIS_STRIDE, out);
    move(out, DU, DUV);
    move(out, DV, DVV);
  }
  if (net.weights === undefined && net.knots[1].degree === 3) sumCubicRows(net, first, out);
  else sumAnyRows(net, first, 0, 0, out);
  if (net.weights !== undefined) divideByWeight(order, out);
}

function move(out: Float64Array, from: number, to: number): void {
  for (let axis = 0; axis < 3; axis++) out[to + axis] = out[from + axis];
  weightSums[to / 3] = weightSums[from / 3];
}

/** The weighted sum and its two first derivatives. An offset of `BASIS_STRIDE` takes that basis's derivative for it. */
function sumAnyRows(
  { controlPoints, weights, knots }: Net,
  first: number,
  uOffset: number,
  vOffset: number,
  out: Float64Array,
): void {
  const { degree: columnDegree, count: columns } = knots[1];
  out[0] = out[1] = out[2] = out[DU] = out[DU + 1] = out[DU + 2] = out[DV] = out[DV + 1] = out[DV + 2] = 0;
  weightSums[0] = weightSums[1] = weightSums[2] = 0;
  for (let i = knots[0].degree; i >= 0; i--) {
    let x = 0,
      y = 0,
      z = 0,
      w = 0;
    let dx = 0,
      dy = 0,
      dz = 0,
      dw = 0;
    for (let j = 0, index = first + i * columns; j <= columnDegree; j++, index++) {
      const weight = weights === undefined ? 1 : weights[index];
      const share = vBasis[vOffset + j] * weight;
      const slope = vBasis[vOffset + BASIS_STRIDE + j] * weight;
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
    const share = uBasis[uOffset + i];
    const slope = uBasis[uOffset + BASIS_STRIDE + i];
    out[0] += share * x;
    out[1] += share * y;
    out[2] += share * z;
    out[DU] += slope * x;
    out[DU + 1] += slope * y;
    out[DU + 2] += slope * z;
    out[DV] += share * dx;
    out[DV + 1] += share * dy;
    out[DV + 2] += share * dz;
    weightSums[0] += share * w;
    weightSums[1] += slope * w;
    weightSums[2] += share * dw;
  }
}

/** The same without weights, where a row has four points. */
function sumCubicRows({ controlPoints, knots }: Net, first: number, out: Float64Array): void {
  const rowStep = 3 * knots[1].count;
  const { degree } = knots[0];
  for (let axis = 0; axis < 3; axis++) {
    let point = 0;
    let du = 0;
    let dv = 0;
    for (let i = 0, at = 3 * first + axis; i <= degree; i++, at = (at + rowStep) | 0) {
      const a = controlPoints[at];
      const b = controlPoints[(at + 3) | 0];
      const c = controlPoints[(at + 6) | 0];
      const d = controlPoints[(at + 9) | 0];
      const row = vBasis[0] * a + vBasis[1] * b + (vBasis[2] * c + vBasis[3] * d);
      const slope =
        vBasis[BASIS_STRIDE] * a +
        vBasis[BASIS_STRIDE + 1] * b +
        (vBasis[BASIS_STRIDE + 2] * c + vBasis[BASIS_STRIDE + 3] * d);
      point += uBasis[i] * row;
      du += uBasis[BASIS_STRIDE + i] * row;
      dv += uBasis[i] * slope;
    }
    out[axis] = point;
    out[DU + axis] = du;
    out[DV + axis] = dv;
  }
}

/** The quotient rule, from weighted sums to derivatives. */
function divideByWeight(order: number, out: Float64Array): void {
  const inverse = 1 / weightSums[0];
  const wu = weightSums[1];
  const wv = weightSums[2];
  for (let axis = 0; axis < 3; axis++) {
    const point = (out[axis] *= inverse);
    if (order < 1) continue;
    const du = (out[DU + axis] = (out[DU + axis] - wu * point) * inverse);
    const dv = (out[DV + axis] = (out[DV + axis] - wv * point) * inverse);
    if (order < 2) continue;
    out[DUU + axis] = (out[DUU + axis] - 2 * wu * du - weightSums[3] * point) * inverse;
    out[DUV + axis] = (out[DUV + axis] - wu * dv - wv * du - weightSums[4] * point) * inverse;
    out[DVV + axis] = (out[DVV + axis] - 2 * wv * dv - weightSums[5] * point) * inverse;
  }
}
