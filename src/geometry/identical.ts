import type { Frame } from '../math/transform.ts';
import { Ellipse, Line } from './analytic-curves.ts';
import { isAnalytic, type AnalyticSurface } from './analytic-surfaces.ts';
import type { Curve } from './curve.ts';
import type { KnotVector } from './knots.ts';
import { SplineCurve } from './spline-curve.ts';
import { SplineSurface } from './spline-surface.ts';
import type { Surface } from './surface.ts';

// Whether two curves or surfaces are defined by the very same numbers. For the rarer kinds the answer is always no.

export function haveSameNumbers(a: ArrayLike<number> = [], b: ArrayLike<number> = []): boolean {
  if (a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}

function areSameFrames(a: Frame, b: Frame): boolean {
  return (
    haveSameNumbers(a.origin, b.origin) &&
    haveSameNumbers(a.x, b.x) &&
    haveSameNumbers(a.y, b.y) &&
    haveSameNumbers(a.z, b.z)
  );
}

function areSameKnots(a: KnotVector, b: KnotVector): boolean {
  return a.degree === b.degree && haveSameNumbers(a.values, b.values);
}

function areSameNets(a: SplineCurve | SplineSurface, b: SplineCurve | SplineSurface): boolean {
  return haveSameNumbers(a.controlPoints, b.controlPoints) && haveSameNumbers(a.weights, b.weights);
}

export function areIdenticalCurves(a: Curve | undefined, b: Curve | undefined): boolean {
  if (a instanceof Line && b instanceof Line)
    return haveSameNumbers(a.origin, b.origin) && haveSameNumbers(a.velocity, b.velocity);
  if (a instanceof Ellipse && b instanceof Ellipse)
    return a.xRadius === b.xRadius && a.yRadius === b.yRadius && areSameFrames(a.frame, b.frame);
  return a instanceof SplineCurve && b instanceof SplineCurve && areSameKnots(a.knots, b.knots) && areSameNets(a, b);
}

function sizesOf(surface: AnalyticSurface): number[] {
  if (surface.kind === 'plane') return [];
  return [
    surface.radius,
    surface.kind === 'cone' ? surface.semiAngle : surface.kind === 'torus' ? surface.majorRadius : 0,
  ];
}

export function areIdenticalSurfaces(a: Surface | undefined, b: Surface | undefined): boolean {
  if (!a || a.kind !== b?.kind) return false;
  if (isAnalytic(a) && isAnalytic(b)) return areSameFrames(a.frame, b.frame) && haveSameNumbers(sizesOf(a), sizesOf(b));
  return (
    a instanceof SplineSurface &&
    b instanceof SplineSurface &&
    a.knots.every((knots, axis) => areSameKnots(knots, b.knots[axis])) &&
    areSameNets(a, b)
  );
}
