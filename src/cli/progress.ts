import type { Progress } from '../operations/options.ts';
import { printable } from './text-report.ts';

/** Quick work shows nothing. */
const QUIET_MILLISECONDS = 1000;
const TERMINAL_INTERVAL = 100;
const LOG_INTERVAL = 5000;

/** In milliseconds. `performance` would load modules of its own. */
function now(): number {
  return 1000 * process.uptime();
}

/** Progress on standard error: one line that is rewritten on a terminal, and a line now and then in a log. */
export class ProgressLine {
  private readonly start: number = now();
  private nextTime: number = this.start + QUIET_MILLISECONDS;
  private isShown: boolean = false;

  constructor(private readonly name: string) {}

  readonly show = ({ stage, fraction }: Progress): void => {
    if (now() < this.nextTime) return;
    // Not before, since setting up the stream takes milliseconds.
    const { stderr } = process;
    if (!stderr.isTTY && now() < this.start + 2 * QUIET_MILLISECONDS) return;
    this.nextTime = now() + (stderr.isTTY ? TERMINAL_INTERVAL : LOG_INTERVAL);
    const text = printable(`${this.name}: ${stage}, ${Math.floor(100 * fraction)}%`);
    stderr.write(stderr.isTTY ? `\r\x1b[K${text.slice(1 - stderr.columns)}` : `${text}\n`);
    this.isShown = stderr.isTTY;
  };

  clear(): void {
    if (this.isShown) process.stderr.write('\r\x1b[K');
  }
}

export async function withProgress<Result>(
  name: string,
  work: (onProgress: (progress: Progress) => void) => Promise<Result>,
): Promise<Result> {
  const line = new ProgressLine(name);
  try {
    return await work(line.show);
  } finally {
    line.clear();
  }
}
