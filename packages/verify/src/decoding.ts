import { stripVTControlCharacters } from 'node:util';
import { MezzanineError, type Size, throwIfAborted } from '@wave-mezzanine/core';
import {
  decodingError,
  passthroughArguments,
  type RawOutputs,
  reportsDamage,
  startRawOutputs,
  storedPictureArguments,
} from '@wave-mezzanine/media';
import type { Upright } from './video-input.js';

/** Prints each picture's time in microseconds, then renumbers the pictures so that FFmpeg drops and repeats none. */
const TIMES_THEN_EVERY_PICTURE = "settb=1/1000000,setpts='print(PTS);40000*N',settb=1/25";
const TIME_LINE = /^(?:\[\w+\] )*\[info\] (-?\d+\.0+|-?nan)$/;
/** Prints the size of the pictures as they are coded, whenever it changes. As a warning, which tells it from a time. */
const SIZE_BASE = 65_536;
const PRINT_SIZE = `print(iw*${SIZE_BASE}+ih,24)`;
const SIZE_LINE = /^(?:\[\w+\] )*\[warning\] (\d+)\.0+$/;
/** FFmpeg logs a picture's time before it sends the picture, so only a build that logs none takes this long. */
const TIME_PATIENCE_MS = 30_000;

export interface DecodingRequest {
  /** The options that open the file. */
  readonly input: readonly string[];
  /** As FFmpeg names it. Default: the first. */
  readonly pictureStream?: string | undefined;
  readonly upright?: Upright | undefined;
  /** What messages call the file. */
  readonly path: string;
  /** Every picture is brought to this size first, also after a change of size in mid-stream. */
  readonly size: Size;
  /** Options of that scaling, with a leading colon. */
  readonly scaling?: string | undefined;
  readonly filters: string;
  /** The options of a second output, for the sound. It must be read without waiting for pictures. */
  readonly sound?: readonly string[] | undefined;
  readonly signal: AbortSignal | undefined;
}

/** One FFmpeg that gives every picture of a file exactly once, with its time. Close it however the reading ends. */
export class PictureDecoding {
  /** The first damage that the decoder reported, which it goes on past. */
  damage: { readonly time: number; readonly log: readonly string[] } | undefined;
  /** Of the picture read last, in seconds. */
  time = 0;
  /** Of the picture read last, before it was scaled. */
  codedSize: Size;
  private outputs!: RawOutputs;
  private readonly coming: { time: number; size: Size }[] = [];
  private newestTime = 0;
  private newestSize: Size;
  private wake: (() => void) | undefined;
  private exited = false;

  private constructor(private readonly request: DecodingRequest) {
    this.codedSize = this.newestSize = request.size;
  }

  static async start(request: DecodingRequest): Promise<PictureDecoding> {
    const { input, pictureStream = '0:V:0', upright, size, scaling = '', filters, sound, signal } = request;
    const decoding = new PictureDecoding(request);
    const scale = `scale='${size.width}+0*${PRINT_SIZE}':${size.height}:eval=frame${scaling}`;
    const everyPicture = [...(await passthroughArguments()), '-enc_time_base', '1:25'];
    const turn = upright ? `scale=${upright.stream.width}:${upright.stream.height},${upright.filters.join(',')},` : '';
    const asStored = upright ? await storedPictureArguments(upright.stream) : [];
    const graph = `[${pictureStream}]${turn}${scale},${TIMES_THEN_EVERY_PICTURE},${filters}[out]`;
    decoding.outputs = await startRawOutputs(
      [
        ...['-v', 'repeat+level+info', '-reinit_filter:v', '0', ...asStored, ...input],
        ...['-filter_complex_threads', '1', '-filter_complex', graph],
      ],
      [['-map', '[out]', ...everyPicture, '-threads', '1', '-f', 'rawvideo'], ...(sound ? [sound] : [])],
      { signal, onLog: (line: string): void => decoding.hear(line) },
    );
    void decoding.outputs.tool.ended.then((): void => {
      decoding.exited = true;
      decoding.wake?.();
    });
    return decoding;
  }

  /** Fills `target` with the next picture. Gives false at the end. */
  async read(target: Uint8Array): Promise<boolean> {
    throwIfAborted(this.request.signal);
    if ((await this.outputs.readers[0]!.read(target)) < target.length) {
      const failure = await this.outputs.tool.ended;
      if (failure) this.fail(failure);
      return false;
    }
    if (this.coming.length === 0 && !this.exited) await this.nextTime();
    const picture = this.coming.shift();
    if (picture) [this.time, this.codedSize] = [picture.time, picture.size];
    return true;
  }

  /** Gives the number of bytes read: fewer than `target` holds only at the end. */
  readSound(target: Uint8Array): Promise<number> {
    return this.outputs.readers[1]!.read(target);
  }

  close(): void {
    this.outputs.close();
  }

  private nextTime(): Promise<void> {
    return new Promise((resolve: () => void, reject: (error: Error) => void): void => {
      const giveUp = (): void =>
        reject(new MezzanineError('FFMPEG_LACKS_FEATURE', 'This FFmpeg does not log the times of pictures.'));
      const timer = setTimeout(giveUp, TIME_PATIENCE_MS);
      this.wake = (): void => {
        clearTimeout(timer);
        resolve();
      };
    });
  }

  private hear(line: string): void {
    const plain = stripVTControlCharacters(line);
    const [microseconds, size] = [TIME_LINE.exec(plain)?.[1], SIZE_LINE.exec(plain)?.[1]];
    if (microseconds !== undefined) {
      if (!microseconds.endsWith('nan')) this.newestTime = Number(microseconds) / 1e6;
      this.coming.push({ time: this.newestTime, size: this.newestSize });
      this.wake?.();
    } else if (size !== undefined) {
      this.newestSize = { width: Math.floor(Number(size) / SIZE_BASE), height: Number(size) % SIZE_BASE };
    } else if (!this.damage && reportsDamage(line)) {
      this.damage = { time: this.newestTime, log: [line] };
    }
  }

  private fail(failure: MezzanineError): void {
    const error = decodingError(this.request.path, this.time, failure, this.outputs.tool.log);
    if (error.code !== 'SOURCE_DAMAGED') throw error;
    this.damage ??= { time: this.time, log: error.log };
  }
}
