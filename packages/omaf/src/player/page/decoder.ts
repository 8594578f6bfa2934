/// <reference lib="dom" />
import type { PictureFormat } from '../../read/picture-layout.js';

export interface DecoderInput {
  /** One picture, with a start code before each NAL unit. */
  readonly data: Uint8Array;
  /** In microseconds. Its frame has the same. */
  readonly timestamp: number;
  readonly isSync: boolean;
}

export interface StreamFormat extends PictureFormat {
  /** Such as `hvc2.1.6.L153.90`. */
  readonly codecs: string;
}

/** Frames come in the order in which they are shown, and whoever gets one closes it. */
export type FrameSink = (frame: VideoFrame) => void;

/** Each call is awaited before the next is made. */
export interface Decoder {
  readonly name: 'WebCodecs' | 'WebAssembly';
  /** A sync sample comes next, as it does after `flush`. */
  configure(format: StreamFormat, onFrame: FrameSink): void;
  /** Resolves when there is room for another. */
  decode(input: DecoderInput): Promise<void>;
  /** Resolves when every frame has come out. */
  flush(): Promise<void>;
  close(): void;
}
