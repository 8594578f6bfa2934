import type { Target } from './conversion.js';
import { pictureBytes } from './picture-format.js';
import { openReader, type PictureReader, type Side } from './picture-reader.js';

export interface Picture {
  /** Its place in the file, from 0. */
  readonly index: number;
  readonly bytes: Uint8Array;
  /** In seconds. */
  readonly time: number;
}

/** A file's pictures by their index. */
export class PictureSource {
  /** How many pictures have been read. */
  count = 0;
  /** Those of these pictures that are passed on the way to another are held until they are asked for. */
  wanted: ReadonlySet<number> | undefined;
  private readonly held = new Map<number, Picture>();
  private watcher: ((picture: Picture) => Promise<void>) | undefined;

  constructor(
    private readonly reader: PictureReader,
    /** Each picture is read into these. */
    readonly bytes: Uint8Array,
  ) {}

  /** Gives nothing past the end. The next call may overwrite the picture. */
  async take(index: number): Promise<Picture | undefined> {
    const { reader, bytes, held } = this;
    const early = held.get(index);
    if (held.delete(index)) return early;
    for (;;) {
      const time = await reader.read(bytes);
      if (time === undefined) return undefined;
      const picture = { index: this.count++, bytes, time };
      await this.watcher?.(picture);
      if (picture.index === index) return picture;
      if (this.wanted?.has(picture.index)) held.set(picture.index, { ...picture, bytes: bytes.slice() });
    }
  }

  /** Gives a picture that stays as it is, and can still be taken. */
  async peek(index: number): Promise<Picture | undefined> {
    const picture = await this.take(index);
    if (picture)
      this.held.set(index, picture.bytes === this.bytes ? { ...picture, bytes: this.bytes.slice() } : picture);
    return this.held.get(index);
  }

  /** Shows `watcher` every picture. Those that have been read so far must have been peeked at, and not taken. */
  async watch(watcher: (picture: Picture) => Promise<void>): Promise<void> {
    for (let index = 0; index < this.count; index++) await watcher(this.held.get(index)!);
    this.watcher = watcher;
  }

  /** Lets go of the held pictures before `index`. */
  release(index: number): void {
    for (const earlier of this.held.keys()) if (earlier < index) this.held.delete(earlier);
  }

  /** Reads the rest, to count it and to learn of any damage. */
  async finish(): Promise<number> {
    await this.take(Infinity);
    return this.count;
  }
}

export type Both<Value> = readonly [reference: Value, distorted: Value];

/** Two videos, and the format in which they are compared. */
export interface Comparison {
  readonly sides: Both<Side>;
  readonly target: Target;
}

/** Reads both videos from their start for as long as `work` lasts. */
export async function withSources<Result>(
  { sides, target }: Comparison,
  signal: AbortSignal | undefined,
  work: (sources: Both<PictureSource>) => Promise<Result>,
): Promise<Result> {
  const readers: PictureReader[] = [];
  const open = async (side: Side): Promise<PictureSource> => {
    readers.push(await openReader(side, target, signal));
    return new PictureSource(readers.at(-1)!, new Uint8Array(pictureBytes(target)));
  };
  try {
    return await work([await open(sides[0]), await open(sides[1])]);
  } finally {
    for (const reader of readers) await reader.close();
  }
}
