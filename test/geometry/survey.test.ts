import { expect, it } from 'vitest';
import { facesOf } from '../../src/brep/model.ts';
import { Snapshot } from '../../src/brep/snapshot.ts';
import { Survey } from '../../src/brep/survey.ts';
import { windingCounter } from '../../src/brep/winding.ts';
import { translation } from '../../src/math/transform.ts';
import { randomFrom } from '../sew/soup.ts';
import { cylinder, edgesOf, knob } from '../support/shapes.ts';

it('measures the same after any changes and undoings as a new survey does', () => {
  const body = knob();
  const [faces, edges] = [facesOf(body), edgesOf(body)];
  const random = randomFrom(3);
  const anyOf = <Item>(items: Item[]) => items[Math.floor(random() * items.length)];
  const survey = new Survey(body);
  const states = [new Snapshot().keepBody(body)];
  for (let step = 0; step < 150; step++) {
    const nudge = translation([0, 0, 0.05 * random()]);
    const [face, edge] = [anyOf(faces), anyOf(edges)];
    const choice = random();
    if (choice < 0.3) face.surface = face.surface!.transformed(nudge);
    else if (choice < 0.6) edge.curve = edge.curve!.transformed(nudge);
    else anyOf(states.slice(-5)).restore();
    states.push(new Snapshot().keepBody(body));

    const figuresOf = (one: Survey) => faces.flatMap((each) => [one.traceOf(each)!.gap, one.regionOf(each)!.area]);
    const figures = step % 2 ? figuresOf(survey) : survey.whileUnchanged(() => figuresOf(survey));
    figuresOf(new Survey(body)).forEach((figure, i) => expect(figures[i]).toBeCloseTo(figure, 8));
  }
});

it('finds its old measurements again when a change is undone', () => {
  const body = cylinder();
  const [face] = facesOf(body);
  const survey = new Survey(body);
  const [region, before] = [survey.regionOf(face), new Snapshot().keepBody(body)];
  for (const edge of edgesOf(body)) edge.curve = edge.curve!.transformed(translation([0, 0, 0.1]));
  expect(survey.traceOf(face)!.gap).toBeCloseTo(0.1, 9);
  before.restore();
  expect(survey.regionOf(face)).toBe(region);
});

it.each([0, 1] as const)('counts the turns of a limaçon round a point, with lines along axis %i', (axis) => {
  // r = 1 + 2 cos θ goes twice round the inside of its small loop, which spans 0 to 1, and once round the rest up to 3.
  const polygon = Array.from({ length: 501 }, (_, i) => {
    const angle = (2 * Math.PI * (i % 500)) / 500;
    return { u: (1 + 2 * Math.cos(angle)) * Math.cos(angle), v: (1 + 2 * Math.cos(angle)) * Math.sin(angle) };
  });
  const count = windingCounter(polygon, { axis, base: -5, periods: [0, 0], sign: axis ? -1 : 1 });
  expect([-0.5, 0.5, 2, 3.5].map((u) => count({ u, v: 0.01 }) + 0)).toEqual([0, 2, 1, 0]);
});
