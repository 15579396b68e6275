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
  readonly points: Vec3[];
  /** Of the polygon, so a little short of the curve's. */
  readonly length: number;
  /** For a survey: of the same edge, as it was before. */
  earlier: EdgeSamples | undefined = undefined;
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
    const parameters = (this.parameters = nodesOf(breaks));
    // Made to size: a list that grows has room for seventeen, and a body keeps one for each edge.
    const points = (this.points = new Array<Vec3>(parameters.length));
    let length = 0;
    for (let i = 0; i < parameters.length; i++) {
      points[i] = curvePoint(curve, parameters[i]);
      if (i > 0) length += distance(points[i - 1], points[i]);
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
  const parameters = new Array<number>(STEPS_PER_PIECE * (breaks.length - 1) + 1);
  parameters[0] = breaks[0];
  for (let i = 1, at = 1; i < breaks.length; i++) {
    for (let k = 1; k < STEPS_PER_PIECE; k++)
      parameters[at++] = breaks[i - 1] + LOBATTO.nodes[k] * (breaks[i] - breaks[i - 1]);
    parameters[at++] = breaks[i];
  }
  return parameters;
}
