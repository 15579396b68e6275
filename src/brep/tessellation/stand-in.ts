import { Cylinder, Plane } from '../../geometry/analytic-surfaces.ts';
import type { Surface } from '../../geometry/surface.ts';
import { areaVector } from '../../math/polygon.ts';
import { sumOf } from '../../math/scalar.ts';
import { frameAround } from '../../math/transform.ts';
import { add, centroidOf, distance, dot, length, normalize, subtract, Z_AXIS, type Vec3 } from '../../math/vec3.ts';
import type { Sampler } from '../face-trace.ts';
import type { Face } from '../model.ts';

/** The rims of a band are farther apart than this share of their radius. Otherwise it is a washer. */
const SHORTEST_BAND = 0.02;
/** A band's smaller rim encloses at least this share of what the larger one does. */
const LEAST_RIM_AREA = 0.5;

/** A plane, or a cylinder for a band, on which to lay out the loops of a face that has no usable surface. */
export function standInSurface(face: Face, sampler: Sampler): Surface | undefined {
  const rims = rimsOf(face, sampler)
    .map((points) => ({ points, area: areaVector(points), centre: centroidOf(points) }))
    .sort((a, b) => length(b.area) - length(a.area));
  if (!rims.length) return undefined;
  const [first, second] = rims;
  const normal = length(first.area) ? normalize(first.area) : Z_AXIS;
  const radius = sumOf(first.points, (point) => distance(point, first.centre)) / first.points.length;
  const height = second ? dot(subtract(second.centre, first.centre), normal) : 0;
  const isBand =
    Math.abs(height) > SHORTEST_BAND * radius &&
    length(add(first.area, second.area)) < (1 - LEAST_RIM_AREA) * length(first.area);
  if (!isBand) return new Plane(frameAround(first.centre, normal));
  return new Cylinder(frameAround(first.centre, subtract(second.centre, first.centre)), radius);
}

/** The loops, cut apart at their seams. */
function rimsOf(face: Face, sampler: Sampler): Vec3[][] {
  return face.loops.flatMap(({ coedges }) => {
    const rims: Vec3[][] = [[], []];
    let side = 0;
    for (const coedge of coedges) {
      const points = sampler.samplesOf(coedge.edge)?.points ?? [];
      if (coedges.some((other) => other !== coedge && other.edge === coedge.edge)) side = 1 - side;
      else rims[side] = rims[side].concat(coedge.forward ? points : points.toReversed());
    }
    return rims.filter((points) => points.length);
  });
}
