import type { Axis, Foot } from '../geometry/surface.ts';

/**
 * A row of feet as bare numbers. A body keeps one for each coedge while it is checked, and as objects they were half of
 * all that the garbage collector had to move.
 */
export class Feet {
  readonly length: number;
  /** u, v and the distance of each. */
  private readonly values: number[];

  constructor(feet: readonly Foot[]) {
    this.length = feet.length;
    const values = (this.values = new Array<number>(3 * feet.length));
    for (let i = 0; i < feet.length; i++) {
      values[3 * i] = feet[i].u;
      values[3 * i + 1] = feet[i].v;
      values[3 * i + 2] = feet[i].distance;
    }
  }

  u(i: number): number {
    return this.values[3 * i];
  }

  v(i: number): number {
    return this.values[3 * i + 1];
  }

  on(axis: Axis, i: number): number {
    return this.values[3 * i + axis];
  }

  distance(i: number): number {
    return this.values[3 * i + 2];
  }

  at(i: number): Foot {
    return { u: this.u(i), v: this.v(i), distance: this.distance(i) };
  }

  get last(): Foot {
    return this.at(this.length - 1);
  }

  toArray(): Foot[] {
    const feet: Foot[] = [];
    for (let i = 0; i < this.length; i++) feet.push(this.at(i));
    return feet;
  }
}
