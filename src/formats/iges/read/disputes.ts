import { EdgeIndex, footOnEdge } from '../../../brep/edge-index.ts';
import type { EdgeSamples } from '../../../brep/edge-samples.ts';
import { traceFace } from '../../../brep/face-trace.ts';
import { coedgesOf, endOf, makeLoop, startOf, type Face, type Loop, type Vertex } from '../../../brep/model.ts';
import type { Survey } from '../../../brep/survey.ts';
import { toSpline } from '../../../geometry/curve-to-spline.ts';
import { Box } from '../../../math/box.ts';
import { leastBy, maxOf, sumOf } from '../../../math/scalar.ts';
import { distance } from '../../../math/vec3.ts';
import type { Boundary } from './boundaries.ts';
import { loopAlong, WIDEST_JOINT } from './loops.ts';
import { imageOf, imageOfPoint } from './parameter-curves.ts';
import { pointAlong } from './segments.ts';
import type { SurfaceUse } from './surface-use.ts';

// A boundary's curve in space is taken until its curve in parameter space says otherwise. Then the evidence decides.

/** A face with a loop for each boundary, in the same order. */
export interface TrimmedFace {
  readonly face: Face;
  readonly use: SurfaceUse | undefined;
  readonly boundaries: readonly Boundary[];
}

/** Curves in parameter space are often rough. Within this share of the boundary's size, one that lost does no harm. */
const ROUGHNESS = 0.02;
/** How much more of one boundary than of the other the neighbours must share, for them to decide. */
const CLEAR_MAJORITY = 1.2;
const PROBES = [0, 0.5];

export function loopOfParameters({ id, inParameters = [] }: Boundary, use: SurfaceUse): Loop {
  return loopAlong(
    inParameters.map((segment) => imageOf(segment, use)),
    use.surface,
    id,
  );
}

function samplesOf({ coedges }: Loop, survey: Survey): EdgeSamples[] {
  return coedges.flatMap(({ edge }) => survey.samplesOf(edge) ?? []);
}

/** How far the curve in parameter space strays from the loop in space. Less than a joint's width may count as 0. */
function disagreement({ inParameters = [] }: Boundary, use: SurfaceUse, edges: readonly EdgeSamples[]): number {
  let next = 0;
  return maxOf(inParameters, (segment) =>
    maxOf(PROBES, (fraction) => {
      const point = imageOfPoint(use, pointAlong(segment, fraction));
      let least = Infinity;
      for (let tried = 0; tried < edges.length; tried++, next = (next + 1) % edges.length) {
        least = Math.min(least, footOnEdge(edges[next], point, least)?.distance ?? Infinity);
        if (least <= WIDEST_JOINT) return 0;
      }
      return least;
    }),
  );
}

function isClosed({ coedges }: Loop): boolean {
  return (
    coedges.length > 0 && coedges.every((coedge, i) => endOf(coedge) === startOf(coedges[(i + 1) % coedges.length]))
  );
}

/** A boundary that is right as a whole may have one poor curve. Each edge keeps its counterpart, for a repair to try. */
function keepAlternatives(edges: readonly EdgeSamples[], rivals: readonly EdgeSamples[]): void {
  const isAt = (a: Vertex, b: Vertex): boolean => distance(a.point, b.point) <= WIDEST_JOINT;
  for (const { edge, middle } of edges) {
    const alike = rivals.filter((rival) => isAt(rival.edge.start, edge.start) && isAt(rival.edge.end, edge.end));
    const rival = leastBy(alike, (one) => distance(one.middle, middle));
    if (rival) edge.alternative = toSpline(rival.curve, rival.span.from, rival.span.to);
  }
}

/** Where the two descriptions of a boundary differ, keeps the one that closes, that neighbours share, or that fits. */
export function settleDisputes(faces: readonly TrimmedFace[], survey: Survey): void {
  let index: EdgeIndex | undefined;
  for (const { face, use, boundaries } of faces) {
    if (!use) continue;
    const sharedLength = (loop: Loop): number => {
      const others = (index ??= new EdgeIndex(
        faces.flatMap((one) => one.face.loops.flatMap((each) => samplesOf(each, survey))),
      ));
      const own = new Set(coedgesOf(face).map(({ edge }) => edge));
      const isShared = ({ middle }: EdgeSamples): boolean =>
        others.near(middle, WIDEST_JOINT, ({ edge }) => !own.has(edge)).length > 0;
      return sumOf(samplesOf(loop, survey).filter(isShared), ({ length }) => length);
    };
    const gapOf = (loop: Loop): number => traceFace({ loops: [loop], sameSense: true }, use.surface, survey).gap;
    const prevails = (rival: Loop, loop: Loop, apart: number): boolean => {
      if (isClosed(rival) !== isClosed(loop)) return isClosed(rival);
      const [forRival, forLoop] = [sharedLength(rival), sharedLength(loop)];
      if (Math.max(forRival, forLoop) > CLEAR_MAJORITY * Math.min(forRival, forLoop)) return forRival > forLoop;
      return gapOf(loop) > Math.max(WIDEST_JOINT, Math.min(apart / 2, 2 * gapOf(rival)));
    };
    const loops = face.loops.map((loop, i) => {
      const boundary = boundaries[i];
      if (!boundary.inSpace || !boundary.inParameters || use.parameters === 'unsettled') return loop;
      const edges = samplesOf(loop, survey);
      const apart = edges.length ? disagreement(boundary, use, edges) : 0;
      const agree = apart === 0 && (isClosed(loop) || !edges.length);
      // Curves that agree at the probes may still part between them.
      if (agree && (survey.traceOf(face)?.gap ?? 0) <= WIDEST_JOINT) return loop;
      const rival = makeLoop({ ...loopOfParameters(boundary, use), outer: loop.outer });
      const isRivalRight = !agree && prevails(rival, loop, apart);
      if (isRivalRight || apart > ROUGHNESS * Box.around(edges.flatMap(({ points }) => points)).size) {
        const wrong = isRivalRight ? 'in space' : 'in parameter space';
        face.conflict ??= `The two curves of boundary D${boundary.id} disagree, and the one ${wrong} is wrong`;
      }
      if (!isRivalRight) keepAlternatives(edges, samplesOf(rival, survey));
      return isRivalRight ? rival : loop;
    });
    if (loops.some((loop, i) => loop !== face.loops[i])) face.loops = loops;
  }
}
