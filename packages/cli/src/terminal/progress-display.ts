import { createRequire } from 'node:module';
import type { Progress } from '@wave-mezzanine/core';
import type * as CliProgress from 'cli-progress';
import { printable } from './printable.js';

/** A batch also names the streams that it is on, and weighs their frames by size. */
export interface ShownProgress extends Progress {
  /** What `frames` counts, where that is not frames. */
  readonly unit?: string;
  readonly share?: number;
  readonly current?: readonly string[];
}

/** Progress and notices, on stderr. */
export interface ProgressDisplay {
  update(progress: ShownProgress): void;
  print(line: string): void;
  stop(): void;
}

const LOG_STEPS = 4;
const LOG_INTERVAL_MS = 60_000;

const shareOf = ({ share, frames, totalFrames }: ShownProgress): number =>
  Math.min(1, share ?? (frames / totalFrames || 0));

function durationText(seconds: number): string {
  const whole = Math.round(seconds);
  const twoDigits = (value: number): string => String(value % 60).padStart(2, '0');
  const minutes = Math.floor(whole / 60);
  return `${minutes < 60 ? minutes : `${Math.floor(minutes / 60)}:${twoDigits(minutes)}`}:${twoDigits(whole)}`;
}

/** Gives a function that words a job's progress, timed from the first that it is given. */
function statusWriter(): (progress: ShownProgress) => string {
  let first: { progress: ShownProgress; time: number } | undefined;
  let lastFrames = 0;
  return (progress: ShownProgress): string => {
    // A job with a second phase, such as verifying, starts its count again.
    if (!first || progress.frames < lastFrames) first = { progress, time: performance.now() };
    lastFrames = progress.frames;
    const seconds = (performance.now() - first.time) / 1000;
    const share = shareOf(progress);
    const gained = share - shareOf(first.progress);
    const parts = [
      `${Math.floor(100 * share)}%`,
      `${progress.frames}/${progress.totalFrames} ${progress.unit ?? 'frames'}`,
    ];
    if (gained > 0) {
      parts.push(
        `${((progress.frames - first.progress.frames) / seconds).toFixed(1)} ${progress.unit ? 'a second' : 'fps'}`,
        `${durationText((seconds * (1 - share)) / gained)} left`,
      );
    }
    return printable([...parts, ...(progress.current?.length ? [progress.current.join(' ')] : [])].join(' | '));
  };
}

const printLine = (line: string): void => void process.stderr.write(`${printable(line)}\n`);

function barDisplay(): ProgressDisplay {
  const status = statusWriter();
  const options = { format: '{bar} {status}', barsize: 20, clearOnComplete: true, linewrap: false, forceRedraw: true };
  const cliProgress = createRequire(import.meta.url)('cli-progress') as typeof CliProgress;
  const bar = new cliProgress.SingleBar({ ...options, stream: process.stderr }, cliProgress.Presets.shades_classic);
  let shown = false;
  const stop = (): void => {
    if (shown) bar.stop();
    shown = false;
  };
  return {
    update(progress: ShownProgress): void {
      const payload = { status: status(progress) };
      if (shown) bar.update(shareOf(progress), payload);
      else bar.start(1, shareOf(progress), payload);
      shown = true;
    },
    print(line: string): void {
      stop();
      printLine(line);
    },
    stop,
  };
}

function logDisplay(): ProgressDisplay {
  const status = statusWriter();
  let last = { step: 0, time: performance.now() };
  return {
    update(progress: ShownProgress): void {
      const line = status(progress);
      const now = { step: Math.floor(shareOf(progress) * LOG_STEPS), time: performance.now() };
      if (now.step === last.step && now.time - last.time < LOG_INTERVAL_MS) return;
      last = now;
      printLine(line);
    },
    print: printLine,
    stop: (): void => undefined,
  };
}

/** A terminal gets a bar, a log gets a few plain lines, and `quiet` gets nothing. */
export function createProgressDisplay(quiet: boolean): ProgressDisplay {
  const nothing = (): void => undefined;
  if (quiet) return { update: nothing, print: nothing, stop: nothing };
  return process.stderr.isTTY && process.env['TERM'] !== 'dumb' ? barDisplay() : logDisplay();
}
