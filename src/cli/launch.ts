#!/usr/bin/env node
// The build puts this in place of main.js, and as the command's CommonJS entry, which Node starts sooner. It runs the
// bundled command line from V8's code cache, since compiling it takes longer than checking a small file does. Under
// another version of V8 the cache is ignored.
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { Script } from 'node:vm';

/** Most runs use none of these, and each takes milliseconds to load. */
const SELDOM_USED = new Set(['node:child_process', 'node:worker_threads', 'node:zlib']);

const bundle = join(import.meta.dirname, 'program.cjs');
// A check needs fewer functions, and so has a smaller cache.
const cache = `${bundle}.${process.argv[2] === 'check' ? 'check' : 'heal'}.cache`;
const load = createRequire(bundle);
// Importing it would set up all of its lazy parts.
const { existsSync, readFileSync, writeFileSync } = load('node:fs') as typeof import('node:fs');

function loadWhenNeeded(name: string): unknown {
  if (!SELDOM_USED.has(name)) return load(name);
  return new Proxy({}, { get: (_, key): unknown => Reflect.get(load(name) as object, key) });
}

// The bundle is one function, in ASCII.
const script = new Script(readFileSync(bundle, 'latin1'), {
  filename: bundle,
  cachedData: existsSync(cache) ? readFileSync(cache) : undefined,
});
if (process.env.BREPAIR_WRITE_CODE_CACHE) process.on('exit', () => writeFileSync(cache, script.createCachedData()));
(script.runInThisContext() as (require: (name: string) => unknown, filename: string) => void)(loadWhenNeeded, bundle);
