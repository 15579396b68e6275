import { similarSurface } from '../geometry/similarity.ts';
import { remembered } from '../math/collections.ts';
import { determinant, transformPoint, type Transform } from '../math/transform.ts';
import {
  makeEdge,
  makeFace,
  makeLoop,
  reverseLoop,
  type Body,
  type Edge,
  type Face,
  type Loop,
  type Vertex,
} from './model.ts';

/** A copy of a body under a similarity, which may mirror. Its faces come in the same order. */
export function transformBody(body: Body, transform: Transform): Body {
  const vertices = new Map<Vertex, Vertex>();
  const edges = new Map<Edge, Edge>();
  const vertexOf = (vertex: Vertex): Vertex =>
    remembered(vertices, vertex, () => ({ ...vertex, point: transformPoint(transform, vertex.point) }));
  const edgeOf = (edge: Edge): Edge =>
    remembered(edges, edge, () =>
      makeEdge({
        ...edge,
        start: vertexOf(edge.start),
        end: vertexOf(edge.end),
        curve: edge.curve?.transformed(transform),
      }),
    );
  const loopOf = (loop: Loop): Loop => {
    const coedges = loop.coedges.map(({ edge, forward }) => ({ edge: edgeOf(edge), forward }));
    const image = makeLoop({ ...loop, coedges, vertex: loop.vertex && vertexOf(loop.vertex) });
    return determinant(transform) < 0 ? reverseLoop(image) : image;
  };
  const faceOf = (face: Face): Face => {
    const { surface, sense = true } = face.surface ? similarSurface(face.surface, transform) : {};
    return makeFace({ ...face, surface, sameSense: face.sameSense === sense, loops: face.loops.map(loopOf) });
  };
  return { ...body, shells: body.shells.map((shell) => ({ ...shell, faces: shell.faces.map(faceOf) })) };
}
