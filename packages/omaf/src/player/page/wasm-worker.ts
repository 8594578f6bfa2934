import { HEVCDecoder, type HEVCFrame } from '@hevcjs/core';
import { ROUTES } from '../routes.js';
import type { WorkerReply, WorkerRequest } from './wasm-decoder.js';

const loading = HEVCDecoder.create({ wasmUrl: ROUTES.wasmLoader, wasmBinaryUrl: ROUTES.wasm });
/** Of the pictures inside the decoder, which gives them back earliest first, and without their times. */
let timestamps: number[] = [];

/** At 8 bits, which is all that the canvas shows. */
function videoFrameOf(frame: HEVCFrame, colorSpace: VideoColorSpaceInit): VideoFrame {
  const { y, cb, cr, width, height, chromaWidth, chromaHeight, bitDepth } = frame;
  const isGrey = cb.length === 0;
  const bytes = new Uint8Array(y.length + 2 * (isGrey ? y.length : cb.length));
  if (isGrey) bytes.fill(128);
  let at = 0;
  for (const plane of [y, cb, cr]) {
    if (bitDepth === 8) bytes.set(plane, at);
    else for (let index = 0; index < plane.length; index++) bytes[at + index] = plane[index]! >> (bitDepth - 8);
    at += plane.length;
  }
  const format = isGrey || chromaWidth === width ? 'I444' : chromaHeight === height ? 'I422' : 'I420';
  return new VideoFrame(bytes, {
    format,
    codedWidth: width,
    codedHeight: height,
    timestamp: timestamps.shift() ?? 0,
    colorSpace,
  });
}

async function answer({ input, colorSpace }: WorkerRequest): Promise<VideoFrame[]> {
  const decoder = await loading;
  if (input) {
    timestamps = [...timestamps, input.timestamp].sort((a: number, b: number): number => a - b);
    decoder.feed(input.data);
  }
  const frames = (input ? decoder.drain() : decoder.flush()).map((frame: HEVCFrame): VideoFrame =>
    videoFrameOf(frame, colorSpace),
  );
  if (!input) timestamps = [];
  return frames;
}

self.onmessage = ({ data }: MessageEvent<WorkerRequest>): void => {
  answer(data).then(
    (frames: VideoFrame[]): void => self.postMessage({ frames } satisfies WorkerReply, { transfer: frames }),
    (error: unknown): void => self.postMessage({ error: String(error) } satisfies WorkerReply),
  );
};
