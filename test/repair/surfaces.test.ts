import { describe, expect, it } from 'vitest';
import { rectangle, Sheet, splineOf, type Corner } from '../../examples/shapes/sheet.ts';
import { newBody, newFace } from '../../src/brep/builder.ts';
import { facesOf } from '../../src/brep/model.ts';
import { rectangularBoundary } from '../../src/brep/rectangular-boundary.ts';
import { Cone, Cylinder, Sphere, Torus } from '../../src/geometry/analytic-surfaces.ts';
import { surfacePoint } from '../../src/geometry/surface.ts';
import { check, heal } from '../../src/index.ts';
import { frameAround } from '../../src/math/transform.ts';
import { addScaled, cross, normalize, type Vec3 } from '../../src/math/vec3.ts';
import { bow, deform, shift, warp } from '../support/damage.ts';
import { distanceFrom, facesIn, healBody, kindsOf, repairsOf, stepOf } from '../support/files.ts';
import { box, bracket, cone, knob, prism } from '../support/shapes.ts';

const panel = () =>
  new Sheet(
    splineOf(
      (u, v) => [40 * u + 2 * v * v, 40 * v, 5 * Math.cos(1.6 * u - 0.7) + 3 * Math.cos(1.5 * v - 1)],
      [-0.2, 1.2],
      [-0.2, 1.2],
      8,
    ),
  );

describe('a spline that drifted', () => {
  it('comes back to its place, smooth with its neighbours, and the report says how far it moved', async () => {
    const { body, top } = bracket();
    const distanceTo = distanceFrom(top[1], body);
    shift(top[1], [0, 0, 0.3]);
    const { bytes, report } = await healBody(body);
    expect(report.verdict).toBe('healed');
    expect(distanceTo(facesIn(bytes)[1].surface)).toBeLessThan(0.003);
    const [{ method, deviation, edgeGap, crease, flowTurn, inferred }] = report.repairs;
    expect({ method, inferred }).toEqual({ method: 'flow-aware', inferred: false });
    expect(deviation!.max).toBeCloseTo(0.3, 2);
    expect(deviation!.mean).toBeLessThan(deviation!.rms + 1e-4);
    expect(deviation!.mean).toBeGreaterThan(0.28);
    expect(edgeGap).toBeLessThan(0.001);
    expect(crease).toBeLessThan(0.1);
    expect(flowTurn).toBeLessThan(0.5);
  });

  it('is made smooth with a neighbour that drifted too', async () => {
    const { body, top } = bracket();
    warp(top[0], 0.3);
    warp(top[1], -0.4);
    const { report } = await healBody(body);
    expect(repairsOf(report)).toEqual(['refit-surface: flow-aware', 'refit-surface: flow-aware']);
    expect(report.after).toMatchObject({ errors: 0, warnings: 0 });
    expect(report.after!.volume! / (await check(stepOf(bracket().body))).before.volume!).toBeCloseTo(1, 4);
  });

  it('keeps a real crease of two degrees', async () => {
    const slope = Math.tan(Math.PI / 90);
    const body = prism(
      [
        [0, 0],
        [20, 0],
        [40, 20 * slope],
        [40, 20],
        [0, 20],
      ],
      15,
    );
    facesOf(body)[2].surface = splineOf((x, z) => [x, 0.1 + 0.004 * x, z], [-1, 21], [-1, 16], 2);
    const { report } = await healBody(body);
    expect(report.repairs).toMatchObject([{ crease: null }]);
    expect(report.defects.find(({ kind }) => kind === 'near-tangent-crease')!.value).toBeCloseTo(2, 1);
  });

  it('keeps a crease of half a degree that so slight a drift cannot have made', async () => {
    const slope = Math.tan(Math.PI / 360);
    const body = prism(
      [
        [0, 0],
        [2000, 0],
        [4000, 2000 * slope],
        [4000, 2000],
        [0, 2000],
      ],
      1500,
    );
    facesOf(body)[2].surface = splineOf((x, z) => [x, 0.02, z], [-100, 2100], [-100, 1600], 2);
    const { report } = await healBody(body);
    expect(report.repairs).toMatchObject([{ method: 'flow-aware', crease: null }]);
    expect(report.repairs[0].deviation!.max).toBeCloseTo(0.02, 3);
    expect(report.defects.find(({ kind }) => kind === 'near-tangent-crease')!.value).toBeCloseTo(0.5, 2);
  });

  it('grows to reach edges that have left its domain', async () => {
    const sheet = panel();
    const face = sheet.face(rectangle(0, 0, 1, 1));
    const body = newBody('sheet', [face]);
    const distanceTo = distanceFrom(face, body);
    face.surface = splineOf((u, v) => sheet.pointAt([u, v]), [0.012, 0.99], [0.01, 0.985], 6);
    const { bytes, report } = await healBody(body);
    expect(repairsOf(report)).toEqual(['refit-surface: flow-aware']);
    expect(distanceTo(facesIn(bytes)[0].surface)).toBeLessThan(0.01);
  });

  it('is rebuilt from the flow along its edges if its inside is folded', async () => {
    const sheet = panel();
    const face = sheet.face(rectangle(-0.2, -0.2, 1.2, 1.2));
    const body = newBody('sheet', [face]);
    const distanceTo = distanceFrom(face, body);
    deform(face, (_point, index) => (index === 60 ? [30, 0, -0.7] : [0, 0, 0]));
    const { bytes, report } = await healBody(body, { maxDeviation: 5 });
    expect([report.verdict, ...kindsOf(report)]).toEqual(['healed', 'folded-surface']);
    expect(report.repairs).toMatchObject([{ method: 'flow-aware', note: expect.stringMatching(/derivatives/) }]);
    expect(distanceTo(facesIn(bytes)[0].surface)).toBeLessThan(0.2);
  });

  it.each([
    ['flow-aware', false],
    ['boundary-only', true],
  ] as const)('is fitted %s when told so', async (method, inferred) => {
    const { body, top } = bracket();
    warp(top[1]);
    expect((await healBody(body, { method })).report.repairs).toMatchObject([{ method, inferred }]);
  });

  it('stays as it was, with the reason, if the repair would move it too far', async () => {
    const { body, top } = bracket();
    warp(top[1]);
    const input = stepOf(body);
    const { bytes, report } = await heal(input, { maxDeviation: 0.05 });
    expect(report).toMatchObject({ verdict: 'partial', repairs: [] });
    expect(report.defects[0]).toMatchObject({
      status: 'remaining',
      reason: expect.stringMatching(/allowed deviation of 0.05 mm/),
    });
    expect(bytes).toBe(input);
  });
});

describe.each([{ seams: true }, { seams: false }])('an analytic surface, with %o,', (options) => {
  const kinds = ['plane', 'cylinder', 'torus', 'plane', 'cone', 'sphere'];

  it.each(kinds.map((kind, index) => [kind, index] as const))(
    'that moved is a %s again (face %i)',
    async (kind, index) => {
      const body = knob(options);
      const face = facesOf(body)[index];
      const distanceTo = distanceFrom(face, body);
      shift(face, [0.08, -0.05, 0.1]);
      const { bytes, report } = await healBody(body);
      expect([report.verdict, ...repairsOf(report)]).toEqual(['healed', `refit-surface: ${kind}`]);
      expect(distanceTo(facesIn(bytes)[index].surface)).toBeLessThan(options.seams || kind !== 'sphere' ? 1e-6 : 0.05);
    },
  );

  it.each(kinds.slice(0, options.seams ? 6 : 5).map((kind, index) => [kind, index] as const))(
    'that was lost is a %s again (face %i)',
    async (kind, index) => {
      const body = knob(options);
      const face = facesOf(body)[index];
      const distanceTo = distanceFrom(face, body);
      face.surface = undefined;
      const { bytes, report } = await healBody(body);
      expect(report.repairs).toMatchObject([
        { kind: 'rebuild-surface', method: kind, inferred: true, deviation: null },
      ]);
      expect(distanceTo(facesIn(bytes)[index].surface)).toBeLessThan(1e-6);
    },
  );

  it('that was lost finds its apex', async () => {
    const body = cone(5, 12, options);
    facesOf(body)[1].surface = undefined;
    expect((await healBody(body)).report.after!.volume).toBeCloseTo(100 * Math.PI, 4);
  });
});

describe('a lost surface', () => {
  const tilted = frameAround([3, 1, -2], [1, 2, 3]);

  it.each([
    ['cylinder', new Cylinder(tilted, 9)],
    ['cone', new Cone(tilted, 9, 0.5)],
    ['sphere', new Sphere(tilted, 9)],
    ['torus', new Torus(tilted, 14, 4)],
  ])('within free-form edges is a %s again', async (kind, surface) => {
    const stretch = kind === 'cylinder' || kind === 'cone' ? 8 : 1;
    const sheet = new Sheet(splineOf((u, v) => surfacePoint(surface, { u, v: stretch * v }), [0, 1.6], [0, 1.2], 32));
    const face = sheet.face([
      [0.1, 0.2],
      [1.3, 0.05],
      [1.5, 0.9],
      [0.8, 1.15],
      [0.2, 0.8],
    ]);
    face.surface = undefined;
    expect(repairsOf((await healBody(newBody('sheet', [face]))).report)).toEqual([`rebuild-surface: ${kind}`]);
  });

  it.each<[string, (u: number, v: number) => Vec3]>([
    ['extrusion', (u, v) => [30 * u, 20 * v, 4 * Math.sin(5 * u) + 3 * v]],
    [
      'revolution',
      (u, v) => [(12 + 3 * Math.sin(4 * v)) * Math.cos(2 * u), (12 + 3 * Math.sin(4 * v)) * Math.sin(2 * u), 20 * v],
    ],
  ])('that was swept is recognised: %s', async (kind, shape) => {
    const face = new Sheet(splineOf(shape, [0, 1], [0, 1], 40)).face(rectangle(0, 0, 1, 1));
    const body = newBody('sheet', [face]);
    const distanceTo = distanceFrom(face, body);
    face.surface = undefined;
    const { bytes, report } = await healBody(body);
    expect(repairsOf(report)).toEqual([`rebuild-surface: ${kind}`]);
    expect(distanceTo(facesIn(bytes)[0].surface)).toBeLessThan(0.001);
  });

  it('that was a blend is recognised, with its radius', async () => {
    const tube = (u: number, v: number): Vec3 => {
      const tangent = normalize([40, 18 * Math.cos(3 * u), 0]);
      return addScaled([40 * u, 6 * Math.sin(3 * u), 3 * Math.sin(v)], cross(tangent, [0, 0, 1]), 3 * Math.cos(v));
    };
    const sheet = new Sheet(splineOf(tube, [0, 1], [-0.3, 1.9], 24));
    const faces = [
      [0, 1.6],
      [-0.3, 0],
      [1.6, 1.9],
    ].map(([low, high]) => sheet.face(rectangle(0, low, 1, high)));
    const body = newBody('sheet', faces);
    const distanceTo = distanceFrom(faces[0], body);
    faces[0].surface = undefined;
    const { bytes, report } = await healBody(body);
    expect(report.repairs).toMatchObject([{ method: 'rolling-ball', note: 'A blend of radius 3 mm' }]);
    expect(distanceTo(facesIn(bytes)[0].surface)).toBeLessThan(0.002);
  });

  it.each([3, 5, 6])('with %i smooth sides and a hole continues them all', async (count) => {
    const sheet = panel();
    const corner = (k: number, radius: number): Corner => [
      0.5 + radius * Math.cos((2 * Math.PI * k) / count),
      0.5 + radius * Math.sin((2 * Math.PI * k) / count),
    ];
    const sides = [...Array(count).keys()];
    const face = sheet.face(
      sides.map((k) => corner(k, 0.45)),
      [sheet.hole([0.52, 0.5], 0.08)],
    );
    const body = newBody('sheet', [
      face,
      ...sides.map((k) => sheet.face([corner(k, 0.45), corner(k, 0.6), corner(k + 1, 0.6), corner(k + 1, 0.45)])),
    ]);
    const distanceTo = distanceFrom(face, body);
    face.surface = undefined;
    const { bytes, report } = await healBody(body);
    expect(report.repairs).toMatchObject([{ method: 'boundary-only' }]);
    expect(report.repairs[0].edgeGap).toBeLessThan(0.001);
    expect(report.repairs[0].crease).toBeLessThan(0.1);
    expect(distanceTo(facesIn(bytes)[0].surface)).toBeLessThan(0.01);
  });

  const wavy = (u: number) => 10 + 1.2 * Math.cos(2 * u) + 0.5 * Math.sin(3 * u);
  it.each<[string, (u: number, v: number) => Vec3, number]>([
    [
      'turns through three quarters',
      (u, v) => [wavy(u) * (1 + v / 5) * Math.cos(u), wavy(u) * Math.sin(u), 15 * v + Math.sin(u)],
      1.5 * Math.PI,
    ],
    [
      'is closed',
      (u, v) => [wavy(u) * (1 + v / 5) * Math.cos(u), wavy(u) * Math.sin(u), 15 * v + Math.sin(u)],
      2 * Math.PI,
    ],
    [
      'has a pole',
      (u, v) => [wavy(u) * (1 - v) * Math.cos(u), wavy(u) * (1 - v) * Math.sin(u), 15 * v + (1 - v) * Math.sin(2 * u)],
      2 * Math.PI,
    ],
  ])('that %s is rebuilt', async (_name, shape, turn) => {
    const surface = splineOf(shape, [0, turn], [0, 1], 48);
    const face = newFace(surface, [rectangularBoundary(surface).coedges]);
    const body = newBody('sheet', [face]);
    const distanceTo = distanceFrom(face, body);
    face.surface = undefined;
    const { bytes, report } = await healBody(body);
    expect(report.verdict).toBe('healed');
    expect(distanceTo(facesIn(bytes)[0].surface)).toBeLessThan(0.3);
  });
});

describe('refit', () => {
  it('follows an edge that was edited, and lets a named plane bend', async () => {
    const body = box();
    const [, top] = facesOf(body);
    bow(top.loops[0].coedges[0].edge, [0, 0, 0.6]);
    const input = stepOf(body);
    const { bytes, report } = await heal(input, { refit: [facesIn(input)[1].id] });
    expect([report.verdict, ...repairsOf(report)]).toEqual(['healed', 'refit-surface: flow-aware']);
    expect(facesIn(bytes)[1].surface!.project([15, 0, 10.6]).distance).toBeLessThan(0.001);
    expect(repairsOf((await heal(input)).report)).toEqual(['rebuild-edge: line']);
  });

  it('rebuilds a sound face', async () => {
    const input = stepOf(bracket().body);
    const { report } = await heal(input, { refit: `${facesIn(input)[1].id}`, method: 'boundary-only' });
    expect([report.verdict, ...repairsOf(report)]).toEqual(['healed', 'refit-surface: boundary-only']);
    expect(report.repairs[0].deviation!.max).toBeLessThan(0.02);
  });

  it('says so if a sound face had to stay as it was', async () => {
    const input = stepOf(bracket().body);
    const { report } = await heal(input, { refit: [facesIn(input)[1].id], maxDeviation: 0 });
    expect(report).toMatchObject({ repairs: [], notes: [expect.stringMatching(/was not rebuilt.*rolled back/)] });
  });

  it('refuses a number that is no face', async () => {
    await expect(healBody(box(), { refit: [1] })).rejects.toThrow('the file has no face #1');
  });
});
