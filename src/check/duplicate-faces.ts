import { massPropertiesOf, type Mass } from '../brep/mass-properties.ts';
import type { Face } from '../brep/model.ts';
import { distanceToCurve } from '../geometry/recognize-curve.ts';
import { surfacePoint } from '../geometry/surface.ts';
import { forEachOverlap } from '../math/box-pairs.ts';
import { distance, dot, normalize } from '../math/vec3.ts';
import type { BodyCheck, Inspection } from './defect.ts';

/** Askew, so that rows of like faces do not line up when seen along them. */
const VIEW = [normalize([0.83, 0.47, 0.29]), normalize([-0.31, 0.79, -0.53])];
const SAME_AREA_FRACTION = 1e-3;
const PROBE_SECTIONS = 4;

/** Each face that repeats an earlier one, with that one. */
export function duplicatesIn(inspection: Inspection): Map<Face, Face> {
  const { tolerance } = inspection;
  const measured: (Mass & { face: Face })[] = [];
  const boxes: number[] = [];
  for (const face of inspection.faces) {
    const { size, centre } = massPropertiesOf(inspection, [face]).area;
    if (!(size > tolerance * tolerance)) continue;
    const x = dot(VIEW[0], centre);
    const y = dot(VIEW[1], centre);
    measured.push({ face, size, centre });
    boxes.push(x, y, x + tolerance, y + tolerance);
  }
  const duplicates = new Map<Face, Face>();
  forEachOverlap(boxes, (i, j) => {
    const [first, second] = [measured[i], measured[j]];
    const isAlike =
      Math.abs(first.size / second.size - 1) < SAME_AREA_FRACTION && distance(first.centre, second.centre) < tolerance;
    if (isAlike && !duplicates.has(second.face) && liesOn(second.face, first.face, inspection))
      duplicates.set(second.face, first.face);
  });
  return duplicates;
}

function liesOn(face: Face, other: Face, inspection: Inspection): boolean {
  const { tolerance } = inspection;
  const [region, target] = [inspection.regionOf(face), inspection.traceOf(other)];
  if (!region || !target) return false;
  const { surface, coedges } = region.trace;
  return (
    coedges.every(({ samples }) =>
      target.coedges.some((one) => distanceToCurve(one.samples.curve, samples.middle) < tolerance),
    ) &&
    region
      .interiorGrid(PROBE_SECTIONS)
      .every((uv) => target.surface.project(surfacePoint(surface, uv)).distance < tolerance)
  );
}

export const checkDuplicateFaces: BodyCheck = (inspection) =>
  [...duplicatesIn(inspection)].map(([face, original]) => ({
    kind: 'duplicate-face',
    entity: face,
    related: [original],
    position: inspection.positionOf(face),
    message: 'The face lies on top of another of the same shape',
  }));
