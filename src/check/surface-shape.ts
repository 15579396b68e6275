import type { FaceRegion } from '../brep/face-region.ts';
import { isAnalytic } from '../geometry/analytic-surfaces.ts';
import { SplineSurface } from '../geometry/spline-surface.ts';
import { AXES, surfaceNormal, surfacePoint, tangentPlane, type Surface, type Uv } from '../geometry/surface.ts';
import { clamp, divide, subdivide } from '../math/scalar.ts';
import { cross, distance, dot, length, subtract, type Vec3 } from '../math/vec3.ts';
import type { FaceCheck } from './defect.ts';

const DEGENERATE_SINE = 1e-9;

/** Whether a surface has collapsed to a curve or a point. */
function isDegenerate(surface: Surface): boolean {
  const [us, vs] = surface.domain.map(([low, high]) =>
    Number.isFinite(high - low) ? divide(low, high, 7).slice(1, -1) : [1],
  );
  return us.every((u) =>
    vs.every((v) => {
      const { du, dv } = tangentPlane(surface, { u, v });
      return !(length(cross(du, dv)) > DEGENERATE_SINE * (dot(du, du) + dot(dv, dv) + DEGENERATE_SINE));
    }),
  );
}

/** A surface follows its net, so it can fold only where neighbouring corners of the net face opposite ways. */
function netMayFold({ controlPoints: net, knots }: SplineSurface): boolean {
  const columns = knots[1].count;
  // The normal of each cell of the last row, and of this row so far.
  const normals = new Float64Array(3 * columns);
  for (let i = 1; i < knots[0].count; i++) {
    for (let j = 1; j < columns; j++) {
      // The cell's corners, in turn.
      const c = 3 * (i * columns + j);
      const b = c - 3;
      const d = c - 3 * columns;
      const a = d - 3;
      let alongU = 0;
      let alongV = 0;
      let beside = 0;
      let above = 0;
      for (let axis = 0; axis < 3; axis++) {
        const next = axis < 2 ? axis + 1 : 0;
        const last = 3 - axis - next;
        alongU += (net[b + axis] - net[a + axis]) * (net[c + axis] - net[d + axis]);
        alongV += (net[d + axis] - net[a + axis]) * (net[c + axis] - net[b + axis]);
        const normal =
          (net[c + next] - net[a + next]) * (net[d + last] - net[b + last]) -
          (net[c + last] - net[a + last]) * (net[d + next] - net[b + next]);
        beside += normal * normals[3 * j - 3 + axis];
        above += normal * normals[3 * j + axis];
        normals[3 * j + axis] = normal;
      }
      if (alongU < 0 || alongV < 0 || beside < 0 || above < 0) return true;
    }
  }
  return false;
}

const MOST_GRID_LINES = 80;
const BISECTIONS = 14;
const TURNED_ROUND = -0.3;
const STANDSTILL = 0.2;
/** In tolerances. A bend that is any wider may be meant. */
const FOLD_THICKNESS = 5;

/** A point inside the face where the surface doubles back on itself. */
export function findFold(region: FaceRegion, tolerance: number): Vec3 | undefined {
  const { surface } = region.trace;
  if (isAnalytic(surface) || (surface instanceof SplineSurface && !netMayFold(surface))) return undefined;
  const extent = region.extent();
  const [us, vs] = AXES.map((axis) => {
    const breaks = surface.breaks(axis, ...extent[axis]);
    const lines =
      breaks.length > MOST_GRID_LINES
        ? divide(...extent[axis], MOST_GRID_LINES)
        : subdivide(breaks, clamp(Math.ceil(24 / breaks.length), 2, 12));
    return lines.slice(1).map((line, i) => (line + lines[i]) / 2);
  });
  const normals = us.map((u) => vs.map((v) => surfaceNormal(surface, { u, v })));
  const foldTowards = (i: number, j: number, k: number, l: number): Vec3 | undefined => {
    if (k < 0 || l < 0 || dot(normals[i][j], normals[k][l]) >= 0) return undefined;
    const from = { u: us[i], v: vs[j] };
    const to = { u: us[k], v: vs[l] };
    return region.contains(from) && region.contains(to) ? foldBetween(surface, from, to, tolerance) : undefined;
  };
  for (let i = 0; i < us.length; i++) {
    for (let j = 0; j < vs.length; j++) {
      const fold = foldTowards(i, j, i - 1, j) ?? foldTowards(i, j, i, j - 1);
      if (fold) return fold;
    }
  }
  return undefined;
}

/** Closes in on where the normal turns. At a fold it does so within no distance, and the surface stands still there. */
function foldBetween(surface: Surface, from: Uv, to: Uv, tolerance: number): Vec3 | undefined {
  const stretchAt = (uv: Uv): number => {
    const { du, dv } = tangentPlane(surface, uv);
    return length(cross(du, dv));
  };
  const around = (middle: Uv, share: number): Uv[] =>
    [-share, share].map((side) => ({ u: middle.u + side * step.u, v: middle.v + side * step.v }));
  const step = { u: to.u - from.u, v: to.v - from.v };
  const usual = Math.max(...[...around(from, 1), ...around(to, 1)].map(stretchAt));
  const [first, last] = [from, to].map((uv) => surfaceNormal(surface, uv));
  let middle = from;
  for (let halving = 0; halving < BISECTIONS; halving++) {
    middle = { u: (from.u + to.u) / 2, v: (from.v + to.v) / 2 };
    if (dot(surfaceNormal(surface, middle), subtract(first, last)) < 0) to = middle;
    else from = middle;
  }
  if (stretchAt(middle) > STANDSTILL * usual) return undefined;
  for (let share = 1; share > 2 ** -BISECTIONS; share /= 2) {
    const [a, b] = around(middle, share);
    if (dot(surfaceNormal(surface, a), surfaceNormal(surface, b)) > TURNED_ROUND) break;
    if (distance(surfacePoint(surface, a), surfacePoint(surface, b)) < FOLD_THICKNESS * tolerance)
      return surfacePoint(surface, middle);
  }
  return undefined;
}

export const checkSurfaceShape: FaceCheck = (face, inspection) =>
  !face.surface || isAnalytic(face.surface) ? [] : inspection.finding(face, faultsOfShape, inspection.tolerance);

const faultsOfShape: FaceCheck = (face, inspection) => {
  if (face.surface && isDegenerate(face.surface)) {
    const message = "The face's surface has collapsed to a curve or a point";
    return [{ kind: 'degenerate-surface', entity: face, position: inspection.positionOf(face), message }];
  }
  const region = inspection.regionOf(face);
  const position = region && findFold(region, inspection.tolerance);
  return position
    ? [{ kind: 'folded-surface', entity: face, position, message: 'The surface folds back on itself inside the face' }]
    : [];
};
