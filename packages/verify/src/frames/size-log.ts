import type { Size } from '@wave-mezzanine/core';
import type { TimedReading } from '../scan.js';

/** A change of size under one label. */
export interface Resize {
  readonly time: number;
  readonly from: Size;
  readonly to: Size;
  /** The frames on its two sides. */
  readonly last: number;
  readonly first: number;
}

const differ = (a: Size, b: Size): boolean => a.width !== b.width || a.height !== b.height;

/** Follows the size of the pictures, and that of the mezzanine, which its bit pattern tells however it was scaled. */
export class SizeLog {
  readonly resizes: Resize[] = [];
  private picture: Size | undefined;
  private content: Size | undefined;

  get earliest(): Size {
    return this.resizes[0]?.from ?? this.latest;
  }

  get latest(): Size {
    return this.content ?? this.picture!;
  }

  /** The picture shows frame `first`, and the one before it showed `last`. */
  add({ time, size, bits }: TimedReading, last: number, first: number): void {
    const content = bits?.number === first ? bits : this.content;
    const [from, to] =
      content && this.content && differ(this.content, content) ? [this.content, content] : [this.picture ?? size, size];
    if (differ(from, to)) this.resizes.push({ time, from, to, last, first });
    [this.picture, this.content] = [size, content];
  }
}
