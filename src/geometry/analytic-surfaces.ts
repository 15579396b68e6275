import { FULL_TURN, SAME_POINT, UNBOUNDED, unwrap, type Interval } from '../math/scalar.ts';
import {
  frameAround,
  scaleOf,
  transformFrame,
  transformPoint,
  writeCombination,
  type Frame,
  type Transform,
} from '../math/transform.ts';
import { scale, type Vec3 } from '../math/vec3.ts';
import { angularBreaks } from './analytic-curves.ts';
import { DU, DUU, DUV, DV, DVV, type Axis, type Foot, type Pole, type Surface, type Uv } from './surface.ts';

// All are parameterized as in ISO 10303-42.

const TURN: Interval = [0, FULL_TURN];

// Shared, since most faces are planes and cylinders.
const WHOLE_PLANE = [UNBOUNDED, UNBOUNDED] as const;
const WHOLE_TUBE = [TURN, UNBOUNDED] as const;
const OPEN = [0, 0] as const;
const CLOSED_IN_U = [FULL_TURN, 0] as const;
const NO_POLES: readonly Pole[] = [];

export class Plane implements Surface {
  readonly kind = 'plane';
  readonly domain: readonly [Interval, Interval] = WHOLE_PLANE;
  readonly periods: readonly [number, number] = OPEN;
  readonly poles: readonly Pole[] = NO_POLES;

  constructor(readonly frame: Frame) {}

  evaluate(u: number, v: number, order: number, out: Float64Array): void {
    const { origin, x, y } = this.frame;
    for (let axis = 0; axis < 3; axis++) {
      out[axis] = origin[axis] + u * x[axis] + v * y[axis];
      out[DU + axis] = x[axis];
      out[DV + axis] = y[axis];
    }
    if (order > 1) out.fill(0, DUU);
  }

  project(point: Vec3): Foot {
    const { origin, x, y, z } = this.frame;
    const dx = point[0] - origin[0];
    const dy = point[1] - origin[1];
    const dz = point[2] - origin[2];
    return {
      u: x[0] * dx + x[1] * dy + x[2] * dz,
      v: y[0] * dx + y[1] * dy + y[2] * dz,
      distance: Math.abs(z[0] * dx + z[1] * dy + z[2] * dz),
    };
  }

  breaks(_axis: Axis, from: number, to: number): number[] {
    return [from, to];
  }

  transformed(transform: Transform): Plane {
    return new Plane(transformFrame(transform, this.frame));
  }
}

/** Radius and height of a profile, then their first and their second derivatives. */
const profile = new Float64Array(6);

/** A line or circle, with parameter v, turned by u about the frame's z. The profile may cross the axis. */
abstract class TurnedSurface {
  abstract readonly periods: readonly [number, number];

  constructor(readonly frame: Frame) {}

  protected abstract evaluateProfile(v: number): void;

  /** For a point at this signed radius and height: its distance from the profile, and the parameter of its foot. */
  protected abstract distanceToProfile(radius: number, height: number): number;
  protected abstract footOnProfile(radius: number, height: number): number;

  /** Whether the profile's continuation past the axis is a sheet of its own. */
  protected abstract get hasFarSheet(): boolean;

  evaluate(u: number, v: number, order: number, out: Float64Array): void {
    const { frame } = this;
    const cos = Math.cos(u);
    const sin = Math.sin(u);
    this.evaluateProfile(v);
    writeCombination(out, 0, frame, 1, profile[0] * cos, profile[0] * sin, profile[1]);
    if (order < 1) return;
    writeCombination(out, DU, frame, 0, -profile[0] * sin, profile[0] * cos, 0);
    writeCombination(out, DV, frame, 0, profile[2] * cos, profile[2] * sin, profile[3]);
    if (order < 2) return;
    writeCombination(out, DUU, frame, 0, -profile[0] * cos, -profile[0] * sin, 0);
    writeCombination(out, DUV, frame, 0, -profile[2] * sin, profile[2] * cos, 0);
    writeCombination(out, DVV, frame, 0, profile[4] * cos, profile[4] * sin, profile[5]);
  }

  project(point: Vec3, near?: Uv): Foot {
    const { origin, x, y, z } = this.frame;
    const dx = point[0] - origin[0];
    const dy = point[1] - origin[1];
    const dz = point[2] - origin[2];
    const inX = x[0] * dx + x[1] * dy + x[2] * dz;
    const inY = y[0] * dx + y[1] * dy + y[2] * dz;
    const height = z[0] * dx + z[1] * dy + z[2] * dz;
    const radius = Math.sqrt(inX * inX + inY * inY);
    let angle = radius > SAME_POINT ? Math.atan2(inY, inX) : (near?.u ?? 0);
    let distance = this.distanceToProfile(radius, height);
    const farDistance = this.hasFarSheet ? this.distanceToProfile(-radius, height) : Infinity;
    const isFar = farDistance < distance - SAME_POINT;
    if (isFar) {
      angle += Math.PI;
      distance = farDistance;
    }
    const v = this.footOnProfile(isFar ? -radius : radius, height);
    return {
      u: unwrap(angle, near ? near.u : Math.PI, FULL_TURN),
      v: unwrap(v, near ? near.v : 0, this.periods[1]),
      distance,
    };
  }

  protected poleAt(v: number): Pole {
    this.evaluateProfile(v);
    return { axis: 1, value: v, point: transformPoint(this.frame, [0, 0, profile[1]]) };
  }
}

/** v is the height, where the radius is `radius` + v × `slope`. */
abstract class StraightTurnedSurface extends TurnedSurface {
  readonly domain: readonly [Interval, Interval] = WHOLE_TUBE;
  readonly periods: readonly [number, number] = CLOSED_IN_U;

  constructor(
    frame: Frame,
    readonly radius: number,
    protected readonly slope: number,
  ) {
    super(frame);
  }

  protected get hasFarSheet(): boolean {
    return this.slope !== 0;
  }

  protected evaluateProfile(v: number): void {
    profile[0] = this.radius + v * this.slope;
    profile[1] = v;
    profile[2] = this.slope;
    profile[3] = 1;
    profile[4] = 0;
    profile[5] = 0;
  }

  protected distanceToProfile(radius: number, height: number): number {
    return Math.abs(radius - this.radius - height * this.slope) / Math.sqrt(1 + this.slope * this.slope);
  }

  protected footOnProfile(radius: number, height: number): number {
    return ((radius - this.radius) * this.slope + height) / (1 + this.slope * this.slope);
  }

  breaks(axis: Axis, from: number, to: number): number[] {
    return axis === 0 ? angularBreaks(from, to) : [from, to];
  }
}

export class Cylinder extends StraightTurnedSurface implements Surface {
  readonly kind = 'cylinder';
  readonly poles: readonly Pole[] = NO_POLES;

  constructor(frame: Frame, radius: number) {
    super(frame, radius, 0);
  }

  transformed(transform: Transform): Cylinder {
    return new Cylinder(transformFrame(transform, this.frame), this.radius * scaleOf(transform));
  }
}

export class Cone extends StraightTurnedSurface implements Surface {
  readonly kind = 'cone';
  readonly poles: readonly Pole[];

  constructor(
    frame: Frame,
    radius: number,
    readonly semiAngle: number,
  ) {
    super(frame, radius, Math.tan(semiAngle));
    this.poles = semiAngle ? [this.poleAt(-radius / this.slope)] : [];
  }

  /** The same points and normals with a positive angle and a radius that is not negative, as file formats want. */
  opening(): Cone {
    const { frame, radius, semiAngle } = this;
    const origin = radius < 0 ? this.poles[0].point : frame.origin;
    const turned = frameAround(origin, scale(frame.z, Math.sign(semiAngle)), frame.x);
    return new Cone(turned, Math.max(0, radius), Math.abs(semiAngle));
  }

  transformed(transform: Transform): Cone {
    return new Cone(transformFrame(transform, this.frame), this.radius * scaleOf(transform), this.semiAngle);
  }
}

/** v is the angle on a circle of `radius` whose centre is `majorRadius` from the axis. */
abstract class RoundTurnedSurface extends TurnedSurface {
  constructor(
    frame: Frame,
    readonly majorRadius: number,
    readonly radius: number,
  ) {
    super(frame);
  }

  protected evaluateProfile(v: number): void {
    const outward = this.radius * Math.cos(v);
    const upward = this.radius * Math.sin(v);
    profile[0] = this.majorRadius + outward;
    profile[1] = upward;
    profile[2] = -upward;
    profile[3] = outward;
    profile[4] = -outward;
    profile[5] = -upward;
  }

  protected distanceToProfile(radius: number, height: number): number {
    const outward = radius - this.majorRadius;
    return Math.abs(Math.sqrt(outward * outward + height * height) - this.radius);
  }

  protected footOnProfile(radius: number, height: number): number {
    return Math.atan2(height, radius - this.majorRadius);
  }

  breaks(_axis: Axis, from: number, to: number): number[] {
    return angularBreaks(from, to);
  }
}

export class Sphere extends RoundTurnedSurface implements Surface {
  readonly kind = 'sphere';
  readonly domain: readonly [Interval, Interval] = [TURN, [-Math.PI / 2, Math.PI / 2]];
  readonly periods: readonly [number, number] = CLOSED_IN_U;
  readonly poles: readonly Pole[];

  constructor(frame: Frame, radius: number) {
    super(frame, 0, radius);
    this.poles = this.domain[1].map((v) => this.poleAt(v));
  }

  protected get hasFarSheet(): boolean {
    return false;
  }

  transformed(transform: Transform): Sphere {
    return new Sphere(transformFrame(transform, this.frame), this.radius * scaleOf(transform));
  }
}

/** The standard's formula is taken literally for a negative major radius, which is how exporters mean it. */
export class Torus extends RoundTurnedSurface implements Surface {
  readonly kind = 'torus';
  readonly domain: readonly [Interval, Interval] = [TURN, [-Math.PI, Math.PI]];
  readonly periods: readonly [number, number] = [FULL_TURN, FULL_TURN];
  readonly poles: readonly Pole[] = NO_POLES;

  constructor(frame: Frame, majorRadius: number, minorRadius: number) {
    super(frame, majorRadius, minorRadius);
    if (Math.abs(majorRadius) > minorRadius + SAME_POINT) return;
    const crossing = Math.acos(Math.max(-1, Math.min(1, -majorRadius / minorRadius)));
    this.poles = [this.poleAt(-crossing), this.poleAt(crossing)];
  }

  protected get hasFarSheet(): boolean {
    return this.majorRadius < this.radius;
  }

  transformed(transform: Transform): Torus {
    const factor = scaleOf(transform);
    return new Torus(transformFrame(transform, this.frame), this.majorRadius * factor, this.radius * factor);
  }
}

export type AnalyticSurface = Plane | Cylinder | Cone | Sphere | Torus;

export function isAnalytic(surface: Surface): surface is AnalyticSurface {
  return surface instanceof Plane || surface instanceof TurnedSurface;
}
