import { stripVTControlCharacters } from 'node:util';
import type { Fraction } from 'fraction.js';
import { abortError, type MezzanineError } from '@wave-mezzanine/core';
import { type RawOutputOptions, type RawOutputs, startRawOutputs } from '../ffmpeg/raw-outputs.js';
import { wasStopped } from '../ffmpeg/tool-process.js';
import { damagedSource, decodingError, reportsDamage } from './damage.js';
import { lostPosition, type Stamping, timeAtPosition } from './matroska-loss.js';

/** Packets are stored only roughly in order of time, so what is lost may be due this much before the last whole one. */
const DISORDER_SECONDS = 0.25;

/** One FFmpeg that decodes one pass of a source, and the checks that make its faults errors. */
export class Decoding {
  private outputs!: RawOutputs;
  private closed = false;
  private exited = false;
  private readonly damage: string[] = [];
  /** What the demuxer skipped. It reads far ahead, so the frame that is being read says nothing of the time. */
  private loss: { readonly line: string; readonly time: Promise<number> } | undefined;
  private readonly waiting = new Set<() => void>();

  private constructor(private readonly path: string) {}

  /** `signal` ends it. */
  static async start(
    path: string,
    inputs: readonly string[],
    outputs: readonly string[][],
    signal: AbortSignal,
    { stamping, ...options }: Omit<RawOutputOptions, 'signal'> & { readonly stamping?: Stamping } = {},
  ): Promise<Decoding> {
    const decoding = new Decoding(path);
    const onLog = (coloured: string): void => {
      const line = stripVTControlCharacters(coloured);
      if (reportsDamage(line)) {
        const position = lostPosition(line);
        if (stamping && position !== undefined)
          decoding.loss ??= { line, time: timeAtPosition(path, position, stamping, signal) };
        else if (decoding.damage.length === 0) decoding.damage.push(line);
      }
      options.onLog?.(line);
      for (const check of decoding.waiting) check();
    };
    decoding.outputs = await startRawOutputs(inputs, outputs, { ...options, signal, onLog });
    void decoding.outputs.tool.ended.then((): void => {
      decoding.exited = true;
      for (const check of decoding.waiting) check();
    });
    if (!signal.aborted) return decoding;
    decoding.close();
    throw abortError(signal);
  }

  /** FFmpeg's last errors. */
  get log(): readonly string[] {
    return this.outputs.tool.log;
  }

  /** The source's time from which the demuxer has skipped something, or Infinity. */
  async lostFrom(): Promise<number> {
    return (await this.loss?.time) ?? Infinity;
  }

  /** Waits until what FFmpeg has logged makes `isHeard` true, or it has exited. */
  until(isHeard: () => boolean): Promise<void> {
    return new Promise((resolve: () => void): void => {
      const check = (): void => {
        if (!this.exited && !isHeard()) return;
        this.waiting.delete(check);
        resolve();
      };
      this.waiting.add(check);
      check();
    });
  }

  /** Fills `target` from one output. Gives the bytes read, which are fewer only where a clean decode has ended. */
  async read(output: number, target: Uint8Array, sourceTime: Fraction): Promise<number> {
    const length = await this.outputs.readers[output]!.read(target);
    await this.refuseDamage(sourceTime);
    if (length < target.length) await this.finish(output, sourceTime);
    return length;
  }

  /** Waits for the exit, as a fault may be logged after the picture that it spoiled was written. */
  async finish(output: number, sourceTime: Fraction): Promise<void> {
    this.discard(output);
    const { tool } = this.outputs;
    const failure = await tool.ended;
    if (failure) throw decodingError(this.path, sourceTime.valueOf(), failure, tool.log);
    await this.refuseDamage(sourceTime);
  }

  /** The error for an output that ended before it should have. */
  endedEarly(sourceTime: Fraction): MezzanineError {
    return decodingError(this.path, sourceTime.valueOf(), undefined, this.log);
  }

  discard(output: number): void {
    this.outputs.readers[output]?.discard();
  }

  /** Calls back if something else stops its FFmpeg. */
  onKilled(fail: (error: Error) => void): void {
    void this.outputs.tool.ended.then((failure: MezzanineError | undefined): void => {
      if (failure && wasStopped(failure) && !this.closed) fail(failure);
    });
  }

  close(): void {
    this.closed = true;
    this.outputs.close();
  }

  private async refuseDamage(sourceTime: Fraction): Promise<void> {
    if (this.loss) {
      const time = await this.loss.time;
      if (sourceTime.valueOf() >= time - DISORDER_SECONDS) throw damagedSource(this.path, time, [this.loss.line]);
    }
    if (this.damage.length > 0) throw damagedSource(this.path, sourceTime.valueOf(), this.damage);
  }
}
