import { scaleOf, transformPoint, type Transform } from '../math/transform.ts';
import { addScaled, ORIGIN, readVector, scale, type Vec3 } from '../math/vec3.ts';
import type { Face } from './model.ts';
import { AREA, AREA_MOMENT, FLUX, FLUX_MOMENT, SUM_COUNT } from './integrands.ts';
import type { Survey } from './survey.ts';

/** An area or a volume, with its centre. */
export interface Mass {
  readonly size: number;
  readonly centre: Vec3;
}

export interface MassProperties {
  readonly area: Mass;
  /** By the divergence theorem, so it means something only for faces that close. Negative if they point inward. */
  readonly volume: Mass;
  /** Whether every face could be measured. */
  readonly isComplete: boolean;
}

export function massPropertiesOf(survey: Survey, faces: readonly Face[]): MassProperties {
  const sums = new Float64Array(SUM_COUNT);
  let isComplete = true;
  for (const face of faces) {
    const region = survey.regionOf(face);
    if (!region?.isBounded || !region.sums.every(Number.isFinite)) {
      isComplete = false;
      continue;
    }
    const sign = Math.sign(region.area);
    for (let k = 0; k < SUM_COUNT; k++) sums[k] += sign * region.sums[k] * (k < FLUX || face.sameSense ? 1 : -1);
  }
  const mass = (size: number, moment: Vec3): Mass => ({
    size,
    centre: addScaled(survey.origin, moment, size ? 1 / size : 0),
  });
  return {
    area: mass(sums[AREA], readVector(sums, AREA_MOMENT)),
    volume: mass(sums[FLUX] / 3, scale(readVector(sums, FLUX_MOMENT), 1 / 4)),
    isComplete,
  };
}

export function totalMass(masses: Iterable<Mass>): Mass {
  let size = 0;
  let moment = ORIGIN;
  for (const mass of masses) {
    size += mass.size;
    moment = addScaled(moment, mass.centre, mass.size);
  }
  return { size, centre: size ? scale(moment, 1 / size) : ORIGIN };
}

/** `dimension` is 2 for an area and 3 for a volume. */
export function placeMass({ size, centre }: Mass, placement: Transform, dimension: number): Mass {
  return { size: size * scaleOf(placement) ** dimension, centre: transformPoint(placement, centre) };
}
