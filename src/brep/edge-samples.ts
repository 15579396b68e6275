import { curvePoint, type Curve } from '../geometry/curve.ts';
import { LOBATTO } from '../math/quadrature.ts';
import { subdivide } from '../math/scalar.ts';
import { distance, type Vec3 } from '../math/vec3.ts';
import { spanOf, type Span } from './edge.ts';
import type { Edge } from './model.ts';

/** Samples come in pieces of this many steps, on Lobatto nodes, so the points that find gaps also give integrals. */
export const STEPS_PER_PIECE = LOBATTO.nodes.length - 1;

const FEWEST_SPLINE_PIECES = 4;

/** Points along an edge, from its start to its end. */
export class EdgeSamples {
  readonly span: Span;
  readonly parameters: number[];
  readonly points: Vec3[] = [];
  /** Of the polygon, so a little short of the curve's. */
  readonly length: number;
  private readonly start: Vec3;
  private readonly end: Vec3;
  private readonly sameSense: boolean;

  constructor(
    readonly edge: Edge,
    readonly curve: Curve,
  ) {
    this.start = edge.start.point;
    this.end = edge.end.point;
    this.sameSense = edge.sameSense;
    const { from, to } = (this.span = spanOf(edge, curve));
    let breaks = from <= to ? curve.breaks(from, to) : curve.breaks(to, from).reverse();
    if (curve.kind === 'spline' && breaks.length <= FEWEST_SPLINE_PIECES) {
      breaks = subdivide(breaks, Math.ceil(FEWEST_SPLINE_PIECES / (breaks.length - 1)));
    }
    this.parameters = nodesOf(breaks);
    const { points } = this;
    let length = 0;
    for (const t of this.parameters) {
      const count = points.push(curvePoint(curve, t));
      if (count > 1) length += distance(points[count - 2], points[count - 1]);
    }
    this.length = length;
  }

  /** Whether the edge is still as it was when sampled. */
  get isCurrent(): boolean {
    const { edge } = this;
    return (
      edge.curve === this.curve &&
      edge.start.point === this.start &&
      edge.end.point === this.end &&
      edge.sameSense === this.sameSense
    );
  }

  get middle(): Vec3 {
    return this.points[this.points.length >> 1];
  }
}

/** The sample parameters of the pieces between these breaks. */
export function nodesOf(breaks: readonly number[]): number[] {
  const parameters = [breaks[0]];
  for (let i = 1; i < breaks.length; i++) {
    for (let k = 1; k < STEPS_PER_PIECE; k++)
      parameters.push(breaks[i - 1] + LOBATTO.nodes[k] * (breaks[i] - breaks[i - 1]));
    parameters.push(breaks[i]);
  }
  return parameters;
}
