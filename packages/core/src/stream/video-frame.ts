import { pixelLayout } from '../format/pixel-format.js';
import type { Size } from '../format/resolution.js';
import type { StreamFormat } from '../format/stream-format.js';

/** One component of a picture, row after row with no padding. */
export interface Plane extends Size {
  /** Code values: bytes at 8 bits, 16-bit words above that. */
  readonly samples: Uint8Array | Uint16Array;
}

/** One picture of a stream. Stages paint it in place. */
export interface VideoFrame {
  /** Tells it from an audio chunk. */
  readonly kind: 'video';
  /** The format of its stream. */
  readonly format: StreamFormat;
  /** Its place in the stream, from 0. */
  readonly index: number;
  /** WAVE's frame number: the index plus 1. */
  readonly number: number;
  /** When it is presented, in seconds. */
  readonly time: number;
  /** Y, Cb and Cr. */
  readonly planes: readonly [Plane, Plane, Plane];
}

export function frameByteLength({ width, height, pixelFormat }: StreamFormat): number {
  const { shiftX, shiftY, bitDepth } = pixelLayout(pixelFormat);
  return (width * height + 2 * (width >> shiftX) * (height >> shiftY)) * (bitDepth > 8 ? 2 : 1);
}

export function frameOf(planes: VideoFrame['planes'], format: StreamFormat, index: number): VideoFrame {
  const time = (index * format.frameRate.denominator) / format.frameRate.numerator;
  return { kind: 'video', format, index, number: index + 1, time, planes };
}

/** A frame whose planes lie one after another in `memory`, as in FFmpeg's raw video. */
export function frameOver(memory: ArrayBuffer, format: StreamFormat, index: number): VideoFrame {
  const { shiftX, shiftY, bitDepth } = pixelLayout(format.pixelFormat);
  let offset = 0;
  const plane = (width: number, height: number): Plane => {
    const samples = new (bitDepth > 8 ? Uint16Array : Uint8Array)(memory, offset, width * height);
    offset += samples.byteLength;
    return { width, height, samples };
  };
  const chroma = (): Plane => plane(format.width >> shiftX, format.height >> shiftY);
  return frameOf([plane(format.width, format.height), chroma(), chroma()], format, index);
}

export function bytesOf(view: ArrayBufferView): Uint8Array {
  return new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
}
