import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

const BREPAIR = fileURLToPath(new URL('../../src/cli/brepair.cjs', import.meta.url));
const REPORT_PEAK = `data:text/javascript,process.on('exit',()=>console.error('peak',process.resourceUsage().maxRSS))`;

export interface Run {
  readonly seconds: number;
  /** Null if it crashed or was ended. */
  readonly status: number | null;
  readonly stderr: string;
}

/** A run is ended after this long, and counts with this time. */
export const MOST_SECONDS = 180;

/** The wall time of a whole process. */
export function timed(command: string, words: readonly string[]): Run {
  const start = performance.now();
  const { status, stderr, error } = spawnSync(command, words, {
    encoding: 'utf8',
    stdio: ['ignore', 'ignore', 'pipe'],
    timeout: 1000 * MOST_SECONDS,
  });
  if (error && !('code' in error && error.code === 'ETIMEDOUT')) throw error;
  return { seconds: (performance.now() - start) / 1000, status, stderr };
}

export function brepair(words: readonly string[], nodeFlags: readonly string[] = []): Run {
  const run = timed(process.execPath, [...nodeFlags, BREPAIR, ...words]);
  if (run.status !== 0 && run.status !== 2) throw new Error(`brepair ${words.join(' ')} failed: ${run.stderr}`);
  return run;
}

/** With the process's peak resident memory. */
export function brepairWithPeak(words: readonly string[]): Run & { megabytes: number } {
  const run = brepair(words, ['--import', REPORT_PEAK]);
  return { ...run, megabytes: (Number(/peak (\d+)/.exec(run.stderr)?.[1]) * 1024) / 1e6 };
}

export function median(count: number, measure: () => number): number {
  return Array.from({ length: count }, measure).sort((a, b) => a - b)[count >> 1];
}

export interface Peer {
  readonly name: string;
  run(verb: 'shapefix' | 'refill', input: string, output: string): Run;
}

/** `command` is called as `command shapefix|refill IN OUT`. Without one, the peer only reads and meshes the file. */
export function peerOf(command: string | undefined): Peer {
  if (command) return { name: command, run: (verb, input, output) => timed(command, [verb, input, output]) };
  const reader = fileURLToPath(new URL('./occt-read.js', import.meta.url));
  return { name: 'occt-import-js', run: (_verb, input) => timed(process.execPath, [reader, input]) };
}
