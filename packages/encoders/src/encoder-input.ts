import type { Writable } from 'node:stream';
import {
  type AudioChunk,
  type AudioTrack,
  bytesOf,
  describeFormat,
  frameByteLength,
  interleave,
  type JobControls,
  type MediaItem,
  MezzanineError,
  type Plane,
  sampleOfFrame,
  type StreamFormat,
  type VideoFrame,
} from '@wave-mezzanine/core';
import { nutHeader, nutPacketHeader } from './nut.js';
import { SoundWatch } from './sound-watch.js';

/** Sound may trail the picture by this much before it counts as missing. */
const MAX_AUDIO_LAG_SECONDS = 1;
/** Sound this much shorter than the picture is worth a notice. */
const NOTICEABLE_SILENCE_SECONDS = 0.1;

/** Writes a stream's items to the encoder, end to end: what a stage dropped leaves no gap in time. */
export class EncoderInput {
  frames: number = 0;
  /** Samples of silence that stood in for missing sound. */
  private paddedSamples = 0;
  private samples = 0;
  private accepted: StreamFormat;
  private readonly watch: SoundWatch;

  constructor(
    private readonly pipe: Writable,
    private readonly format: StreamFormat,
    private readonly onNotice: JobControls['onNotice'],
  ) {
    this.watch = new SoundWatch(onNotice);
    this.accepted = format;
    pipe.write(nutHeader(format));
  }

  /** Resolves when the item's memory is no longer needed. A dead encoder is reported by its exit, not here. */
  async write(item: MediaItem): Promise<void> {
    if (item.format !== this.accepted && describeFormat(item.format) !== describeFormat(this.format)) {
      throw new MezzanineError(
        'INVALID_STREAM',
        `The stream changes from ${describeFormat(this.format)} to ${describeFormat(item.format)}.`,
        {
          remedy: 'Give every part of one file the same format.',
        },
      );
    }
    this.accepted = item.format;
    this.watch.see(item);
    if (item.kind === 'audio') return this.writeSound(item);
    await this.writeFrame(item);
    if (this.missingSamples() > MAX_AUDIO_LAG_SECONDS * this.format.sampleRate) await this.padSound();
  }

  async end(): Promise<void> {
    // Frames differ in length by a sample, so dropping some can leave the sound a few short.
    if (this.missingSamples() > 0) await this.padSound();
    this.pipe.end();
    this.watch.end();
    const silence = this.paddedSamples / this.format.sampleRate;
    if (silence <= NOTICEABLE_SILENCE_SECONDS) return;
    this.onNotice?.({
      code: 'AUDIO_PADDED',
      message: `The stream lacked ${silence.toFixed(1)} s of sound, so silence stands in for it.`,
    });
  }

  private missingSamples(): number {
    return sampleOfFrame(this.frames, this.format.frameRate, this.format.sampleRate) - this.samples;
  }

  private writeFrame(frame: VideoFrame): Promise<void> {
    const planes = frame.planes.map((plane: Plane): Uint8Array => bytesOf(plane.samples));
    const length = planes.reduce((sum: number, plane: Uint8Array): number => sum + plane.length, 0);
    if (length !== frameByteLength(this.format)) {
      throw new MezzanineError(
        'INVALID_STREAM',
        `The planes of frame ${frame.number} do not match ${describeFormat(this.format)}.`,
      );
    }
    return this.send([nutPacketHeader(0, this.frames++, length), ...planes]);
  }

  private padSound(): Promise<void> {
    const length = this.missingSamples();
    this.paddedSamples += length;
    this.watch.padded();
    const silence = new Float32Array(length);
    const tracks = this.format.audioTracks.map(({ channels }: AudioTrack): Float32Array[] =>
      Array<Float32Array>(channels).fill(silence),
    );
    return this.writeSound({ tracks, length });
  }

  private writeSound({ tracks, length }: Pick<AudioChunk, 'tracks' | 'length'>): Promise<void> {
    const pieces = tracks.flatMap((channels: readonly Float32Array[], track: number): Uint8Array[] => {
      const bytes = bytesOf(interleave(channels));
      return [nutPacketHeader(1 + track, this.samples, bytes.length), bytes];
    });
    this.samples += length;
    return this.send(pieces);
  }

  private send(pieces: readonly Uint8Array[]): Promise<void> {
    return new Promise((resolve: () => void): void => {
      this.pipe.cork();
      for (const piece of pieces.slice(0, -1)) this.pipe.write(piece);
      this.pipe.write(pieces.at(-1), (): void => resolve());
      this.pipe.uncork();
    });
  }
}
