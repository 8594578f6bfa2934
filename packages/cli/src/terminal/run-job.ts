import { constants } from 'node:os';
import { abortError, type JobControls, type Notice, toMezzanineError } from '@wave-mezzanine/core';
import { EXIT } from '../exit-codes.js';
import type { OutputFlags } from '../flags/common.js';
import { printable } from './printable.js';
import { createProgressDisplay, type ShownProgress } from './progress-display.js';
import { reportError } from './report-error.js';

/** What a command has to say on stdout. */
export interface Outcome {
  /** Printed under `--json`. */
  readonly result: unknown;
  /** Printed otherwise. */
  readonly text: string;
  /** The command ran, and found a fault. */
  readonly failed?: boolean;
}

const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
/** A job that has not stopped by then is left to the exit handlers, which end its processes and remove its files. */
const GRACE_MS = 1200;

/** Runs a command's work with progress, notices, signals, errors and the exit code taken care of. */
export async function runJob(
  flags: OutputFlags,
  work: (controls: JobControls, print: (line: string) => void) => Promise<Outcome>,
): Promise<void> {
  const display = createProgressDisplay(flags.quiet ?? false);
  const stopping = new AbortController();
  const fail = (error: unknown): void => {
    display.stop();
    const stoppedBy = stopping.signal.reason as (typeof STOP_SIGNALS)[number] | undefined;
    // A terminal sends its signal to FFmpeg too, whose death is then no news.
    const code = reportError(stoppedBy ? abortError(stopping.signal) : toMezzanineError(error), flags);
    process.exitCode = stoppedBy ? EXIT.signalBase + constants.signals[stoppedBy] : code;
  };
  const failAndExit = (error: unknown): void => {
    if (process.exitCode === undefined) fail(error);
    process.exit();
  };
  for (const name of STOP_SIGNALS) {
    process.on(name, (): void => {
      stopping.abort(name);
      setTimeout(failAndExit, GRACE_MS).unref();
    });
  }
  // A plugin can throw from a timer, where no stage catches it.
  process.on('uncaughtException', failAndExit);

  try {
    const { result, text, failed } = await work(
      {
        signal: stopping.signal,
        onProgress: (progress: ShownProgress): void => display.update(progress),
        onNotice: ({ message }: Notice): void => display.print(`notice: ${message}`),
      },
      (line: string): void => display.print(line),
    );
    display.stop();
    const output = flags.json ? JSON.stringify(result, undefined, 2) : printable(text);
    if (output !== '') process.stdout.write(`${output}\n`);
    process.exitCode = failed ? EXIT.failed : EXIT.ok;
  } catch (error) {
    fail(error);
    // A plugin's own timers must not keep a failed job alive.
    setTimeout(failAndExit, GRACE_MS / 4).unref();
  }
}
