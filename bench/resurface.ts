// Whole-process times of `brepair resurface` on generated meshes. See docs/resurface.md.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { cpus, loadavg, tmpdir } from 'node:os';
import { join } from 'node:path';
import { asObj, ball, shaken, torus, triangulated } from '../examples/shapes/meshes.ts';
import type { PolygonMesh } from '../src/brep/polygon-mesh.ts';
import type { Report } from '../src/index.ts';
import { subdivideCage } from '../src/smooth/cage-surface.ts';
import { brepair, median } from './speed/processes.ts';

const RUNS = 3;

const rough = shaken(ball(41), 0.05);
const irregular = subdivideCage(subdivideCage(subdivideCage(triangulated(shaken(ball(4), 0.5), 1))));
const triangles = triangulated(shaken(ball(13), 0.2), 1);

const CASES: readonly (readonly [name: string, mesh: PolygonMesh, ...flags: string[]])[] = [
  ['torus', shaken(torus(125, 80), 0.1)],
  ['ball', rough],
  ['ball', rough, '--scheme', 'non-uniform'],
  ['ball', rough, '--fit'],
  ['irregular cage', irregular],
  ['irregular triangles', triangles],
  ['irregular triangles', triangles, '--scheme', 'loop'],
];

const scratch = mkdtempSync(join(tmpdir(), 'brepair-bench-'));
const [input, output, reportPath] = ['in.obj', 'out.step', 'report.json'].map((name) => join(scratch, name));
console.log(`${cpus().length} × ${cpus()[0].model}, load ${loadavg()[0].toFixed(1)}, Node ${process.version}`);
console.log('Target: a cage of 10,000 quads in under 5 s');
try {
  const rows = CASES.map(([name, mesh, ...flags]) => {
    writeFileSync(input, asObj(mesh));
    const seconds = median(
      RUNS,
      () => brepair(['resurface', input, '-o', output, '--report', reportPath, ...flags]).seconds,
    );
    const { verdict, after, resurface } = JSON.parse(readFileSync(reportPath, 'utf8')) as Report;
    return {
      mesh: [name, ...flags].join(' '),
      facets: mesh.faces.length,
      scheme: resurface?.scheme,
      faces: after?.faces,
      verdict,
      'crease (°)': resurface?.maxCrease,
      seconds: Number(seconds.toFixed(2)),
    };
  });
  console.table(rows);
} finally {
  rmSync(scratch, { recursive: true });
}
