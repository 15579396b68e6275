// Bundles the command line over tsc's output, since loading hundreds of modules one by one takes longer than checking
// a small file does. What a command loads on demand stays tsc's, where the paths to workers and pages hold.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { defineConfig } from 'rolldown';

const dir = 'dist/src/cli';
const isInCli = (path) => /src[\\/]cli[\\/][^\\/]+$/.test(path ?? '');

const keepLazyModulesApart = {
  name: 'keep-lazy-modules-apart',
  resolveDynamicImport: (path, importer) =>
    isInCli(importer) ? { id: path.replace(/\.ts$/, '.js'), external: 'absolute' } : null,
};

/** For launch.ts to compile as it stands. One character beyond ASCII would double its size in memory. */
const asOneFunction = {
  name: 'as-one-function',
  generateBundle(_options, { 'program.cjs': chunk }) {
    const escaped = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
    const body = chunk.code.replace(/^#!.*/, '').replace(/[\u0080-\uffff]/g, escaped);
    chunk.code = `(function (require, __filename) {${body}\n})`;
  },
};

/** Heals the example and checks the result, so that each cache holds the functions that such a run needs. */
const writeCodeCaches = {
  name: 'write-code-caches',
  writeBundle() {
    const scratch = mkdtempSync(join(tmpdir(), 'brepair-build-'));
    const healed = join(scratch, 'healed.step');
    for (const words of [
      ['heal', 'examples/damaged-bracket.step', '-o', healed],
      ['check', healed],
    ]) {
      rmSync(join(dir, `program.cjs.${words[0]}.cache`), { force: true });
      execFileSync(process.execPath, [join(dir, 'main.js'), ...words], { env: { BREPAIR_WRITE_CODE_CACHE: '1' } });
    }
    rmSync(scratch, { recursive: true });
  },
};

const shared = { platform: 'node', logLevel: 'warn', transform: { target: 'node20' } };
const comments = { legal: true, jsdoc: false, annotation: false };

export default defineConfig([
  {
    ...shared,
    input: ['src/cli/heal-thread.ts', 'src/cli/part-thread.ts'],
    output: { dir, chunkFileNames: 'bundled-[name].js', comments },
  },
  {
    ...shared,
    input: 'src/cli/main.ts',
    plugins: [keepLazyModulesApart, asOneFunction],
    output: {
      file: join(dir, 'program.cjs'),
      format: 'cjs',
      dynamicImportInCjs: false,
      codeSplitting: false,
      comments,
    },
  },
  { ...shared, input: 'src/cli/launch.ts', output: { file: join(dir, 'brepair.cjs'), format: 'cjs' } },
  { ...shared, input: 'src/cli/launch.ts', plugins: [writeCodeCaches], output: { file: join(dir, 'main.js') } },
]);
