import { distance, lerp, type Vec3 } from './vec3.ts';

/** An axis-aligned box that grows to hold what is added. */
export class Box {
  readonly min: [number, number, number] = [Infinity, Infinity, Infinity];
  readonly max: [number, number, number] = [-Infinity, -Infinity, -Infinity];

  static around(points: Iterable<Vec3>): Box {
    const box = new Box();
    for (const point of points) box.add(point);
    return box;
  }

  add(point: Vec3): this {
    const { min, max } = this;
    if (point[0] < min[0]) min[0] = point[0];
    if (point[1] < min[1]) min[1] = point[1];
    if (point[2] < min[2]) min[2] = point[2];
    if (point[0] > max[0]) max[0] = point[0];
    if (point[1] > max[1]) max[1] = point[1];
    if (point[2] > max[2]) max[2] = point[2];
    return this;
  }

  addBox(other: Box): this {
    return other.isEmpty ? this : this.add(other.min).add(other.max);
  }

  get isEmpty(): boolean {
    return this.min[0] > this.max[0];
  }

  get centre(): Vec3 {
    return lerp(this.min, this.max, 0.5);
  }

  /** The length of the diagonal. */
  get size(): number {
    return this.isEmpty ? 0 : distance(this.min, this.max);
  }
}
