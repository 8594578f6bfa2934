import { MezzanineError } from '../errors.js';
import type { AudioChunk } from '../stream/audio-chunk.js';
import type { Clip, FrameRange } from '../stream/clip.js';
import { ItemReader } from '../stream/item-reader.js';
import { isVideoFrame, type MediaItem } from '../stream/media-item.js';
import { recycle } from '../stream/ownership.js';
import type { Outlet } from '../stream/produce.js';
import type { VideoFrame } from '../stream/video-frame.js';

const endOf = (chunk: AudioChunk): number => chunk.startSample + chunk.length;

/** Reads a range of a clip for another source, which asks for its pictures and its samples, each in order. */
export class PartReader {
  private readonly reader: ItemReader;
  private readonly frames: VideoFrame[] = [];
  private readonly chunks: AudioChunk[] = [];
  private readonly due: Record<MediaItem['kind'], number>;
  private readonly end: number;
  /** No picture before this one will be asked for. */
  private wanted = 0;
  private readonly close = (): void => this.reader.close();

  constructor(
    clip: Clip,
    { first, count }: FrameRange,
    private readonly outlet: Outlet,
  ) {
    this.due = { video: first, audio: first };
    this.end = first + count;
    this.reader = new ItemReader(clip.excerpt(first, count), { onward: outlet.link });
    this.reader.onFailure = (error: Error): void => outlet.subscriber.error(error);
    outlet.subscriber.add(this.close);
  }

  /** The picture with this index. It is the caller's, unless it is also the `next` to be asked for. */
  async picture(index: number, next: number): Promise<VideoFrame> {
    this.wanted = index;
    while (this.due.video <= index) await this.readOne();
    const frame = this.frames[0]!;
    if (next > index) this.frames.shift();
    this.wanted = next;
    this.dropUnwanted();
    return frame;
  }

  /** Fills `target` with the samples from `start` on. */
  async fill(target: AudioChunk, start: number): Promise<void> {
    const { chunks } = this;
    while (this.due.audio < this.end && (chunks.length === 0 || endOf(chunks.at(-1)!) < start + target.length)) {
      await this.readOne();
    }
    while (chunks.length > 1 && endOf(chunks[0]!) <= start) chunks.shift();
    for (const chunk of chunks) {
      const [from, to] = [
        Math.max(0, start - chunk.startSample),
        Math.max(0, start + target.length - chunk.startSample),
      ];
      const place = Math.max(0, chunk.startSample - start);
      if (to === 0) break;
      target.tracks.forEach((channels: readonly Float32Array[], track: number): void =>
        channels.forEach((channel: Float32Array, number: number): void => {
          const samples = chunk.tracks[track]![number]!;
          channel.set(samples.subarray(from, to), place);
          // Rounding can leave a part one sample short of its place, and a silent one would click.
          if (chunk.index === this.end - 1) channel.fill(samples.at(-1)!, endOf(chunk) - start);
        }),
      );
    }
  }

  /** Reads to the end, which lets the clip's stages be disposed of, and fail if they must. */
  async finish(): Promise<void> {
    while (this.due.video < this.end || this.due.audio < this.end) await this.readOne();
    const extra = await this.reader.read();
    if (extra) throw this.outOfOrder(extra);
    this.close();
    this.outlet.subscriber.remove(this.close);
  }

  private async readOne(): Promise<void> {
    this.outlet.flow.starved = true;
    const item = await this.reader.read();
    this.outlet.flow.starved = false;
    if (!item || item.index !== this.due[item.kind] || Math.abs(this.due.video - this.due.audio) > 1) {
      throw this.outOfOrder(item);
    }
    this.due[item.kind]++;
    if (isVideoFrame(item)) this.frames.push(item);
    else this.chunks.push(item);
    this.dropUnwanted();
  }

  private dropUnwanted(): void {
    while (this.frames.length > 0 && this.frames[0]!.index < this.wanted) recycle(this.frames.shift()!);
  }

  private outOfOrder(item: MediaItem | undefined): MezzanineError {
    const found = item ? `gave frame ${item.index + 1}` : 'ended';
    const due = Math.min(this.due.video, this.due.audio) + 1;
    return new MezzanineError('INVALID_STREAM', `A clip ${found} where frame ${due} and its sound were due.`, {
      remedy: 'The stages of a clip must not drop or repeat frames or sound. Use trim or retime.',
    });
  }
}
