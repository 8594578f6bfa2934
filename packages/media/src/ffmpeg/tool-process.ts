import { type ChildProcess, spawn } from 'node:child_process';
import type { Socket } from 'node:net';
import { basename } from 'node:path';
import { createInterface } from 'node:readline';
import { text } from 'node:stream/consumers';
import { abortError, MezzanineError, throwIfAborted } from '@wave-mezzanine/core';
import { onExit } from '../on-exit.js';
import { ToolLog } from './tool-log.js';

export interface ToolOptions {
  readonly stdin?: 'pipe' | undefined;
  readonly stdout?: 'pipe' | undefined;
  /** Become file descriptors 3, 4 and so on. */
  readonly sockets?: readonly Socket[] | undefined;
  readonly signal?: AbortSignal | undefined;
  readonly onLog?: ((line: string) => void) | undefined;
  readonly cwd?: string | undefined;
}

/** A running FFmpeg or ffprobe. No shell is involved, and it does not outlive this program. */
export class ToolProcess {
  readonly child: ChildProcess;
  /** Its last errors on stderr. */
  readonly log: string[];
  /** Resolves when the process is gone: to its failure, if it had one. Never rejects. */
  readonly ended: Promise<MezzanineError | undefined>;

  constructor(program: string, args: readonly string[], options: ToolOptions = {}) {
    const { stdin = 'ignore', stdout = 'ignore', sockets = [], signal, onLog, cwd } = options;
    throwIfAborted(signal);
    // A static build crashes in the system's character-set modules when it reads a transport stream's service
    // name. Naming a search path of our own keeps it from loading them.
    const env = { GCONV_PATH: '/nonexistent', ...process.env };
    const child = spawn(program, args, { stdio: [stdin, stdout, 'pipe', ...sockets], cwd, env, windowsHide: true });
    this.child = child;
    const log = new ToolLog();
    this.log = log.errors;
    // A broken pipe only echoes the exit, which carries the cause.
    child.stdin?.on('error', (): void => undefined);
    createInterface({ input: child.stderr! }).on('line', (raw: string): void => {
      const line = raw.replace(/ @ (0x)?[0-9a-f]+\]/gi, ']').trim();
      onLog?.(line);
      log.add(line);
    });

    const kill = (): void => this.kill();
    const cancelOnExit = onExit(kill);
    signal?.addEventListener('abort', kill);
    this.ended = new Promise((resolve: (failure: MezzanineError | undefined) => void): void => {
      child.on('error', (error: Error): void =>
        resolve(new MezzanineError('FFMPEG_NOT_FOUND', `Cannot run "${program}": ${error.message}`, { cause: error })),
      );
      child.on('close', (status: number | null, killedBy: NodeJS.Signals | null): void => {
        cancelOnExit();
        signal?.removeEventListener('abort', kill);
        resolve(signal?.aborted ? abortError(signal) : log.failure(basename(program), status, killedBy));
      });
    });
  }

  /** At once: what it was writing is thrown away, so there is nothing to finish. */
  kill(): void {
    this.child.kill('SIGKILL');
    this.child.stdout?.destroy();
  }

  /** Waits for the exit, and throws its failure. */
  async succeeded(): Promise<void> {
    const failure = await this.ended;
    if (failure) throw failure;
  }
}

/** Whether a tool failed because something outside stopped it, and not over its input. */
export function wasStopped(failure: MezzanineError): boolean {
  return failure.code !== 'FFMPEG_FAILED' || failure.cause !== undefined;
}

/** Runs a tool to its end, and gives what it printed. */
export async function runTool(program: string, args: readonly string[], options: ToolOptions = {}): Promise<string> {
  const tool = new ToolProcess(program, args, { ...options, stdout: 'pipe' });
  const output = text(tool.child.stdout!).catch((): string => '');
  await tool.succeeded();
  return output;
}
