import { isMezzanineError } from '@wave-mezzanine/core';
import {
  depthOf,
  pictureBytes,
  type PictureFormat,
  samplesOf,
  type ScoredPixelFormat,
  withDepth,
} from '../pictures/picture-format.js';
import { maxPsnr, psnrRow, reduceToTenBits } from './deep-samples.js';
import { type Host, libvmafMeasurer, type Request } from './libvmaf.js';
import { type Feed, measure, type Measurer, type Row, type SendPair } from './measuring.js';

export interface Measured {
  readonly rows: readonly Row[];
  readonly notes: readonly string[];
}

const TRIAL_SIZE = { width: 64, height: 64 };

/** Learns what a libvmaf does with a request from two tiny pairs: a picture with itself, and with a coarser copy. */
export function tryLibvmaf(
  host: Host,
  request: Request,
  signal: AbortSignal | undefined,
  pixelFormat: ScoredPixelFormat = 'yuv420p',
): Promise<Row[]> {
  const format = { size: TRIAL_SIZE, pixelFormat };
  const ripples = (step: number): Uint8Array => {
    const bytes = new Uint8Array(pictureBytes(format));
    const samples = samplesOf(bytes, format);
    for (let at = 0; at < samples.length; at++) samples[at] = step * Math.floor((128 + 90 * Math.sin(at / 5)) / step);
    return bytes;
  };
  return measure(libvmafMeasurer(host, request, false), format, signal, async (send: SendPair): Promise<void> => {
    for (const step of [1, 48]) await send(ripples(1), ripples(step));
  });
}

const depthAnswers = new Map<string, boolean>();

/** A filter that lacks a depth has its input converted in silence. The cap on PSNR gives that away. */
async function takesDepth(host: Host, pixelFormat: ScoredPixelFormat, signal?: AbortSignal): Promise<boolean> {
  if (depthOf(pixelFormat) <= 10) return true;
  const key = `${pixelFormat} ${host.program}`;
  if (!depthAnswers.has(key)) {
    const [identical] = await tryLibvmaf(host, { features: ['psnr'] }, signal, pixelFormat);
    depthAnswers.set(key, identical!['psnr_y'] === maxPsnr(depthOf(pixelFormat)));
  }
  return depthAnswers.get(key)!;
}

/** PSNR is of every bit, and the rest of ten. */
async function measureReduced(
  measurer: Measurer,
  withPsnr: boolean,
  format: PictureFormat,
  signal: AbortSignal | undefined,
  feed: Feed,
): Promise<Row[]> {
  const psnrs: Row[] = [];
  const [first, second] = [new Uint8Array(pictureBytes(format)), new Uint8Array(pictureBytes(format))];
  const reduced = { ...format, pixelFormat: withDepth(format.pixelFormat, 10) };
  const rows = await measure(measurer, reduced, signal, (send: SendPair): Promise<void> =>
    feed((reference: Uint8Array, distorted: Uint8Array): Promise<void> => {
      if (withPsnr) psnrs.push(psnrRow(reference, distorted, format));
      return send(reduceToTenBits(reference, format, first), reduceToTenBits(distorted, format, second));
    }),
  );
  return rows.map((row: Row, index: number): Row => ({ ...row, ...psnrs[index] }));
}

const hasCrashed = (error: unknown): boolean =>
  isMezzanineError(error) && (error.cause === 'SIGABRT' || error.cause === 'SIGSEGV');

/** Measures the pairs that `feed` sends. It may be called a second time, and must then start afresh. */
export async function runLibvmaf(
  host: Host,
  request: Request,
  format: PictureFormat,
  signal: AbortSignal | undefined,
  feed: Feed,
): Promise<Measured> {
  const fits = await takesDepth(host, format.pixelFormat, signal);
  const withPsnr = request.features.includes('psnr');
  const onlyPsnr = withPsnr && request.features.length === 1 && !request.model;
  const attempt = (withThreads: boolean): Promise<Row[]> => {
    const measurer = libvmafMeasurer(host, request, withThreads);
    return fits ? measure(measurer, format, signal, feed) : measureReduced(measurer, withPsnr, format, signal, feed);
  };
  // Two threads of libvmaf 2 can free one picture at once. That is rare, but for work as quick as PSNR, which needs none.
  const threaded = !onlyPsnr && !request.crowded;
  const rows = await attempt(threaded).catch((error: unknown): Promise<Row[]> => {
    if (!threaded || !hasCrashed(error)) throw error;
    return attempt(false);
  });
  const note = `This libvmaf takes at most 10 bits, so the pictures were reduced from ${depthOf(format.pixelFormat)} bits to 10 for every metric but PSNR.`;
  return { rows, notes: fits || onlyPsnr ? [] : [note] };
}
