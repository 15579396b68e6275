import { areIdenticalCurves, areIdenticalSurfaces, haveSameNumbers } from '../geometry/identical.ts';
import { remembered } from '../math/collections.ts';
import {
  coedgesOf,
  makeEdge,
  makeFace,
  makeLoop,
  NEW,
  type Body,
  type Edge,
  type EntityId,
  type Face,
  type Loop,
  type Vertex,
} from './model.ts';

/** Entities by number. Each is handed out once, so that two that are apart never become one. */
class Stock<Entity extends { readonly id: EntityId }> {
  private readonly entities: Map<EntityId, Entity> = new Map();

  add(entity: Entity): void {
    if (entity.id !== NEW) this.entities.set(entity.id, entity);
  }

  take({ id }: Entity, isTwin: (entity: Entity) => boolean): Entity | undefined {
    const entity = this.entities.get(id);
    return entity && isTwin(entity) && this.entities.delete(id) ? entity : undefined;
  }
}

function areSameLoops(a: Loop, b: Loop): boolean {
  return (
    a.id === b.id &&
    a.outer === b.outer &&
    a.vertex === b.vertex &&
    a.coedges.length === b.coedges.length &&
    a.coedges.every(({ edge, forward }, i) => edge === b.coedges[i].edge && forward === b.coedges[i].forward)
  );
}

/**
 * The same bodies, made of the vertices, edges and faces of `known` wherever those are equal in every number. What has
 * been measured of those then holds for the bodies too.
 */
export function withTwins(bodies: readonly Body[], known: readonly Face[]): Body[] {
  const stocks = { vertices: new Stock<Vertex>(), edges: new Stock<Edge>(), faces: new Stock<Face>() };
  for (const face of known) {
    stocks.faces.add(face);
    for (const { edge } of coedgesOf(face)) {
      stocks.edges.add(edge);
      stocks.vertices.add(edge.start);
      stocks.vertices.add(edge.end);
    }
  }

  const [vertices, edges, faces] = [new Map<Vertex, Vertex>(), new Map<Edge, Edge>(), new Map<Face, Face>()];
  const vertexFor = (vertex: Vertex): Vertex =>
    remembered(
      vertices,
      vertex,
      () => stocks.vertices.take(vertex, ({ point }) => haveSameNumbers(point, vertex.point)) ?? vertex,
    );
  const edgeFor = (edge: Edge): Edge =>
    remembered(edges, edge, () => {
      const start = vertexFor(edge.start);
      const end = vertexFor(edge.end);
      const isTwin = (other: Edge): boolean =>
        other.start === start &&
        other.end === end &&
        other.sameSense === edge.sameSense &&
        areIdenticalCurves(other.curve, edge.curve);
      return stocks.edges.take(edge, isTwin) ?? makeEdge({ ...edge, start, end });
    });
  const loopFor = ({ id, coedges, outer, vertex }: Loop): Loop =>
    makeLoop({
      id,
      coedges: coedges.map(({ edge, forward }) => ({ edge: edgeFor(edge), forward })),
      outer,
      vertex: vertex && vertexFor(vertex),
    });
  const faceFor = (face: Face): Face =>
    remembered(faces, face, () => {
      const loops = face.loops.map(loopFor);
      const isTwin = (other: Face): boolean =>
        other.sameSense === face.sameSense &&
        other.unreadable === face.unreadable &&
        other.conflict === face.conflict &&
        other.loops.length === loops.length &&
        loops.every((loop, i) => areSameLoops(loop, other.loops[i])) &&
        areIdenticalSurfaces(other.surface, face.surface);
      return stocks.faces.take(face, isTwin) ?? makeFace({ ...face, loops });
    });
  return bodies.map((body) => ({
    ...body,
    shells: body.shells.map((shell) => ({ ...shell, faces: shell.faces.map(faceFor) })),
  }));
}
