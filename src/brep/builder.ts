import { Plane } from '../geometry/analytic-surfaces.ts';
import type { Curve } from '../geometry/curve.ts';
import type { Surface } from '../geometry/surface.ts';
import { areaVector } from '../math/polygon.ts';
import { frameAround, IDENTITY } from '../math/transform.ts';
import type { Vec3 } from '../math/vec3.ts';
import { newEdge, newVertex, straightEdge } from './edge.ts';
import {
  makeFace,
  makeLoop,
  NEW,
  type Body,
  type Coedge,
  type Edge,
  type Face,
  type Part,
  type Vertex,
} from './model.ts';

export function forward(edge: Edge): Coedge {
  return { edge, forward: true };
}

export function backward(edge: Edge): Coedge {
  return { edge, forward: false };
}

/** The first loop is the outer one. */
export function newFace(
  surface: Surface | undefined,
  loops: readonly (readonly Coedge[])[],
  sameSense: boolean = true,
): Face {
  return makeFace({
    id: NEW,
    surface,
    sameSense,
    loops: loops.map((coedges, i) => makeLoop({ id: NEW, coedges, outer: i === 0 })),
  });
}

export function newBody(kind: Body['kind'], faces: readonly Face[], name: string = ''): Body {
  return { id: NEW, name, kind, shells: [{ id: NEW, faces, closed: kind === 'solid' }] };
}

export function newPart(name: string, bodies: readonly Body[]): Part {
  return { name, placements: [IDENTITY], bodies };
}

/** Builds loops from their corner points. Equal points are one vertex, and two vertices have one edge between them. */
export class LoopBuilder {
  private readonly vertices: Map<string, Vertex> = new Map();
  private readonly edges: Map<Vertex, Map<Vertex, Edge>> = new Map();

  vertex(point: Vec3): Vertex {
    const key = point.map((x) => x.toFixed(8).replace(/^-(?=[0.]*$)/, '')).join(' ');
    const vertex = this.vertices.get(key) ?? newVertex(point);
    this.vertices.set(key, vertex);
    return vertex;
  }

  /** The way from one point to another. The first call makes its edge: along `curve`, or else straight. */
  coedge(from: Vec3, to: Vec3, curve?: Curve): Coedge {
    const [start, end] = [this.vertex(from), this.vertex(to)];
    const known = this.edges.get(start)?.get(end) ?? this.edges.get(end)?.get(start);
    if (known) return { edge: known, forward: known.start === start };
    const edge = curve ? newEdge(start, end, curve) : straightEdge(start, end);
    this.edges.set(start, (this.edges.get(start) ?? new Map<Vertex, Edge>()).set(end, edge));
    return forward(edge);
  }

  loop(corners: readonly Vec3[]): Coedge[] {
    return corners.map((corner, i) => this.coedge(corner, corners[(i + 1) % corners.length]));
  }

  /** The corners run anticlockwise, seen from outside. */
  planarFace(corners: readonly Vec3[], holes: readonly (readonly Coedge[])[] = []): Face {
    return newFace(new Plane(frameAround(corners[0], areaVector(corners))), [this.loop(corners), ...holes]);
  }
}
