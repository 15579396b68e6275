import { expect, it } from 'vitest';
import { coedgesOf, facesOf, reverseFace, type Body } from '../../src/brep/model.ts';
import { withTwins } from '../../src/brep/twins.ts';
import { check } from '../../src/index.ts';
import { translation } from '../../src/math/transform.ts';
import { add } from '../../src/math/vec3.ts';
import { warp } from '../support/damage.ts';
import { bodiesIn, healBody, stepOf } from '../support/files.ts';
import { bracket, edgesOf, knob } from '../support/shapes.ts';

const NUDGE = translation([1e-12, 1e-12, 1e-12]);

/** Which faces of a second reading are not taken from the first, once `change` has had its way with that. */
function unmatched(body: Body, change: (first: Body) => void) {
  const bytes = stepOf(body);
  const [[first], second] = [bodiesIn(bytes), bodiesIn(bytes)];
  change(first);
  const known = facesOf(first);
  return [...facesOf(withTwins(second, known)[0]).entries()]
    .filter(([, face]) => !known.includes(face))
    .map(([i]) => i);
}

it.each([
  ['knob', knob()],
  ['bracket', bracket().body],
])('takes over exactly those faces of a %s that are equal in every number', (_, body) => {
  expect(unmatched(body, () => {})).toEqual([]);
  facesOf(body).forEach((_face, i) => {
    const nudge = (first: Body) => (facesOf(first)[i].surface = facesOf(first)[i].surface!.transformed(NUDGE));
    expect(unmatched(body, nudge)).toEqual([i]);
    expect(unmatched(body, (first) => reverseFace(facesOf(first)[i]))).toEqual([i]);
  });
  edgesOf(body).forEach((edge, i) => {
    const facesWith = (test: (other: typeof edge) => boolean) =>
      facesOf(body).flatMap((face, k) => (coedgesOf(face).some((coedge) => test(coedge.edge)) ? [k] : []));
    const nudgeCurve = (first: Body) => (edgesOf(first)[i].curve = edgesOf(first)[i].curve!.transformed(NUDGE));
    const nudgeStart = (first: Body) =>
      (edgesOf(first)[i].start.point = add(edgesOf(first)[i].start.point, NUDGE.origin));
    expect(unmatched(body, nudgeCurve)).toEqual(facesWith((other) => other === edge));
    expect(unmatched(body, nudgeStart)).toEqual(facesWith(({ start, end }) => [start, end].includes(edge.start)));
  });
});

it('reports of a healed file what a check of it finds', async () => {
  const { body, top } = bracket();
  warp(top[1]);
  const { bytes, report } = await healBody(body);
  expect(report.after).toEqual((await check(bytes)).before);
});
