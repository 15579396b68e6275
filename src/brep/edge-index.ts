import { curvePoint } from '../geometry/curve.ts';
import { BoxTree } from '../math/box-tree.ts';
import { Box } from '../math/box.ts';
import { clamp } from '../math/scalar.ts';
import { distance, type Vec3 } from '../math/vec3.ts';
import { STEPS_PER_PIECE, type EdgeSamples } from './edge-samples.ts';

/** The nearest point of an edge to some point. */
export interface EdgeFoot {
  readonly samples: EdgeSamples;
  readonly t: number;
  readonly point: Vec3;
  readonly distance: number;
}

/** Between two samples a curve strays from their chord by less than this share of it. */
const BULGE = 0.15;
/** For one edge. More would cost more to sort than they save. */
const MOST_BOXES = 4;

/** Searches the steps from sample `first` to sample `last`. Undefined if the edge is plainly beyond `reach`. */
export function footOnEdge(
  samples: EdgeSamples,
  point: Vec3,
  reach: number = Infinity,
  first: number = 0,
  last: number = samples.points.length - 1,
): EdgeFoot | undefined {
  const { points, parameters, curve, span } = samples;
  let least = Infinity;
  let start = span.from;
  let longest = 0;
  for (let i = first; i < last; i++) {
    const from = points[i];
    const to = points[i + 1];
    const stepX = to[0] - from[0];
    const stepY = to[1] - from[1];
    const stepZ = to[2] - from[2];
    const x = point[0] - from[0];
    const y = point[1] - from[1];
    const z = point[2] - from[2];
    const square = stepX * stepX + stepY * stepY + stepZ * stepZ;
    const share = Math.min(1, Math.max(0, (x * stepX + y * stepY + z * stepZ) / square || 0));
    const miss = Math.sqrt((x - share * stepX) ** 2 + (y - share * stepY) ** 2 + (z - share * stepZ) ** 2);
    longest = Math.max(longest, square);
    if (miss >= least) continue;
    least = miss;
    start = parameters[i] + share * (parameters[i + 1] - parameters[i]);
  }
  if (least > reach + BULGE * Math.sqrt(longest)) return undefined;
  const t = clamp(curve.project(point, start), Math.min(span.from, span.to), Math.max(span.from, span.to));
  const foot = curvePoint(curve, t);
  return { samples, t, point: foot, distance: distance(foot, point) };
}

/** Finds the edges that pass near a point. */
export class EdgeIndex {
  private readonly pieces: { samples: EdgeSamples; first: number; last: number }[] = [];
  private readonly tree: BoxTree;

  constructor(edges: Iterable<EdgeSamples>) {
    const boxes: number[] = [];
    for (const samples of edges) {
      const { points, curve } = samples;
      const steps = STEPS_PER_PIECE * Math.ceil((points.length - 1) / STEPS_PER_PIECE / MOST_BOXES);
      for (let first = 0; first + 1 < points.length; first += steps) {
        const last = Math.min(first + steps, points.length - 1);
        const box = new Box().add(points[first]);
        let longest = 0;
        for (let i = first + 1; i <= last; i++) {
          box.add(points[i]);
          longest = Math.max(longest, distance(points[i - 1], points[i]));
        }
        const { min, max } = box;
        const bulge = curve.kind === 'line' ? 0 : BULGE * longest;
        boxes.push(min[0] - bulge, min[1] - bulge, min[2] - bulge, max[0] + bulge, max[1] + bulge, max[2] + bulge);
        this.pieces.push({ samples, first, last });
      }
    }
    this.tree = new BoxTree(boxes);
  }

  /** One foot for each edge within `reach`, among those that `admits` lets through. */
  near(point: Vec3, reach: number, admits?: (samples: EdgeSamples) => boolean): EdgeFoot[] {
    const feet: EdgeFoot[] = [];
    for (const index of this.tree.near(point, reach)) {
      const { samples, first, last } = this.pieces[index];
      if (admits && !admits(samples)) continue;
      const foot = footOnEdge(samples, point, reach, first, last);
      if (!foot || foot.distance > reach) continue;
      const previous = feet.at(-1);
      if (previous?.samples !== samples) feet.push(foot);
      else if (foot.distance < previous.distance) feet[feet.length - 1] = foot;
    }
    return feet;
  }
}
