import { DU, DUU, DV, surfaceBuffer } from '../geometry/surface.ts';
import type { Vec3 } from '../math/vec3.ts';

/** Where each sum stands. With p the point relative to an origin and n = ∂u × ∂v, the integrands are as named. */
export const AREA = 0; // |n|
export const AREA_MOMENT = 1; // p |n|
export const FLUX = 4; // p · n, which is three times a volume
export const FLUX_MOMENT = 5; // p (p · n), which is four times its moment
export const SUM_COUNT = 8;

/** A node of a quadrature rule: the surface to first order, and then its weight. As an argument that would be boxed. */
export const node: Float64Array = surfaceBuffer();
export const NODE_WEIGHT = DUU;

/** Adds the integrands at `node` to the sums. */
export function accumulate(sums: Float64Array, origin: Vec3): void {
  const weight = node[NODE_WEIGHT];
  const x = node[0] - origin[0];
  const y = node[1] - origin[1];
  const z = node[2] - origin[2];
  const nx = node[DU + 1] * node[DV + 2] - node[DU + 2] * node[DV + 1];
  const ny = node[DU + 2] * node[DV] - node[DU] * node[DV + 2];
  const nz = node[DU] * node[DV + 1] - node[DU + 1] * node[DV];
  const area = weight * Math.sqrt(nx * nx + ny * ny + nz * nz);
  const flux = weight * (x * nx + y * ny + z * nz);
  sums[AREA] += area;
  sums[AREA_MOMENT] += area * x;
  sums[AREA_MOMENT + 1] += area * y;
  sums[AREA_MOMENT + 2] += area * z;
  sums[FLUX] += flux;
  sums[FLUX_MOMENT] += flux * x;
  sums[FLUX_MOMENT + 1] += flux * y;
  sums[FLUX_MOMENT + 2] += flux * z;
}
