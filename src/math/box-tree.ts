import type { Box } from './box.ts';
import type { Vec3 } from './vec3.ts';

const LEAF_SIZE = 4;
/** Below this depth boxes are halved by count, so that no spread of sizes makes the tree a list. */
const DEEPEST_SPATIAL_SPLIT = 40;

interface Node {
  /** Where its box stands among the others. */
  readonly at: number;
  readonly first: number;
  readonly end: number;
  readonly children: readonly [Node, Node] | undefined;
}

/** A hierarchy of boxes in space, which finds those around a point in logarithmic time. */
export class BoxTree {
  /** The items' boxes, and then the nodes'. */
  private readonly boxes: Float64Array;
  private used: number;
  private readonly order: Int32Array;
  private readonly root: Node;

  /** The boxes are packed as low x, y, z and then high x, y, z. */
  constructor(boxes: readonly number[]) {
    // A tree has fewer than twice as many nodes as items.
    this.boxes = new Float64Array(3 * boxes.length + 6);
    this.boxes.set(boxes);
    this.used = boxes.length;
    this.order = new Int32Array(boxes.length / 6).map((_, i) => i);
    this.root = this.build(0, this.order.length, 0);
  }

  static ofPoints(points: readonly Vec3[]): BoxTree {
    const boxes: number[] = [];
    for (const [x, y, z] of points) boxes.push(x, y, z, x, y, z);
    return new BoxTree(boxes);
  }

  static ofBoxes(boxes: readonly Box[]): BoxTree {
    return new BoxTree(boxes.flatMap(({ min, max }) => [...min, ...max]));
  }

  /** The distance to the nearest item. `measure` gives an item's, which is no less than its box's. */
  leastDistance(point: Vec3, measure: (index: number) => number): number {
    let least = Infinity;
    const visit = ({ children, first, end }: Node): void => {
      if (!children) {
        for (let i = first; i < end; i++) {
          if (gapTo(this.boxes, 6 * this.order[i], point) < least) least = Math.min(least, measure(this.order[i]));
        }
        return;
      }
      const gaps = children.map(({ at }) => gapTo(this.boxes, at, point));
      for (const i of gaps[0] <= gaps[1] ? [0, 1] : [1, 0]) if (gaps[i] < least) visit(children[i]);
    };
    visit(this.root);
    return least;
  }

  /** The indices, in order, of the boxes that come within `reach` of the point along every axis. */
  near(point: Vec3, reach: number): number[] {
    const found: number[] = [];
    const pending = [this.root];
    for (let node = pending.pop(); node; node = pending.pop()) {
      if (!reaches(this.boxes, node.at, point, reach)) continue;
      if (node.children) pending.push(node.children[0], node.children[1]);
      else
        for (let i = node.first; i < node.end; i++)
          if (reaches(this.boxes, 6 * this.order[i], point, reach)) found.push(this.order[i]);
    }
    return found.length > 1 ? found.sort((a, b) => a - b) : found;
  }

  /** Calls `visit` once for each two boxes that overlap. */
  forEachOverlap(visit: (first: number, second: number) => void): void {
    const { boxes, order } = this;
    const descend = (a: Node, b: Node): void => {
      if (a === b && a.children) {
        descend(a.children[0], a.children[1]);
        for (const child of a.children) descend(child, child);
      } else if (overlap(boxes, a.at, b.at)) {
        if (a.children && a.end - a.first >= b.end - b.first) for (const child of a.children) descend(child, b);
        else if (b.children) for (const child of b.children) descend(a, child);
        else
          for (let i = a.first; i < a.end; i++)
            for (let j = a === b ? i + 1 : b.first; j < b.end; j++)
              if (overlap(boxes, 6 * order[i], 6 * order[j])) visit(order[i], order[j]);
      }
    };
    descend(this.root, this.root);
  }

  private build(first: number, end: number, depth: number): Node {
    const { boxes, order } = this;
    const at = this.used;
    this.used += 6;
    let axis = 0;
    let widest = -1;
    let middle = 0;
    for (let other = 0; other < 3; other++) {
      let low = Infinity;
      let high = -Infinity;
      let lowCentre = Infinity;
      let highCentre = -Infinity;
      for (let i = first; i < end; i++) {
        const from = boxes[6 * order[i] + other];
        const to = boxes[6 * order[i] + other + 3];
        if (from < low) low = from;
        if (to > high) high = to;
        if (from + to < lowCentre) lowCentre = from + to;
        if (from + to > highCentre) highCentre = from + to;
      }
      boxes[at + other] = low;
      boxes[at + other + 3] = high;
      if (!(highCentre - lowCentre > widest)) continue;
      axis = other;
      widest = highCentre - lowCentre;
      middle = (lowCentre + highCentre) / 2;
    }
    if (end - first <= LEAF_SIZE) return { at, first, end, children: undefined };

    let split = first;
    for (let i = first; i < end; i++) {
      const box = order[i];
      if (boxes[6 * box + axis] + boxes[6 * box + axis + 3] >= middle) continue;
      order[i] = order[split];
      order[split++] = box;
    }
    if (split === first || split === end || depth > DEEPEST_SPATIAL_SPLIT) split = (first + end) >> 1;
    return { at, first, end, children: [this.build(first, split, depth + 1), this.build(split, end, depth + 1)] };
  }
}

function reaches(boxes: Float64Array, at: number, point: Vec3, reach: number): boolean {
  return (
    point[0] >= boxes[at] - reach &&
    point[0] <= boxes[at + 3] + reach &&
    point[1] >= boxes[at + 1] - reach &&
    point[1] <= boxes[at + 4] + reach &&
    point[2] >= boxes[at + 2] - reach &&
    point[2] <= boxes[at + 5] + reach
  );
}

function overlap(boxes: Float64Array, a: number, b: number): boolean {
  for (let axis = 0; axis < 3; axis++)
    if (boxes[a + axis] > boxes[b + axis + 3] || boxes[b + axis] > boxes[a + axis + 3]) return false;
  return true;
}

function gapTo(boxes: Float64Array, at: number, point: Vec3): number {
  let square = 0;
  for (let axis = 0; axis < 3; axis++) {
    square += Math.max(boxes[at + axis] - point[axis], 0, point[axis] - boxes[at + axis + 3]) ** 2;
  }
  return Math.sqrt(square);
}
