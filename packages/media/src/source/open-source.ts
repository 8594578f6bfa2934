import {
  type AudioChunk,
  type Clip,
  type ClipReader,
  createClip,
  createPainter,
  type FrameRange,
  type JobControls,
  type Rect,
  type Size,
  type VideoFrame,
} from '@wave-mezzanine/core';
import { requireBasicFilters, requireFeatures } from '../ffmpeg/capabilities.js';
import { AudioDecoder } from './audio-decoder.js';
import { inspectJobSource } from './inspect.js';
import { rangeToDecode, type ReadPicture, repeating } from './kept-loop.js';
import { conversionFilters } from './picture-filters.js';
import { firstFacts, formOf } from './picture-form.js';
import { planSource, reachOf, type SourceOptions, type SourcePlan } from './plan.js';
import { type FrameRequest, VideoDecoder } from './video-decoder.js';

/** The strips around the fitted picture. */
function barsOf({ x, y, width, height }: Rect, format: Size): Rect[] {
  return [
    { x: 0, y: 0, width: format.width, height: y },
    { x: 0, y: y + height, width: format.width, height: format.height - y - height },
    { x: 0, y, width: x, height },
    { x: x + width, y, width: format.width - x - width, height },
  ].filter((bar: Rect): boolean => bar.width * bar.height > 0);
}

function readerOf(
  { plan, range }: FrameRequest,
  video: VideoDecoder,
  request: number,
  fail: (error: Error) => void,
  decodedFrames: number = range.count,
): ClipReader {
  video.onKilled(request, fail);
  const decode: ReadPicture = (target: Uint8Array): Promise<Rect> => video.read(request, target);
  const readPicture = decodedFrames < range.count ? repeating(decodedFrames, decode) : decode;
  const audio = plan.audio && new AudioDecoder(plan, plan.audio, range, fail);
  return {
    async readFrame(frame: VideoFrame, memory: ArrayBuffer): Promise<void> {
      const place = await readPicture(new Uint8Array(memory));
      // FFmpeg's black is not exact in every range and depth.
      for (const bar of barsOf(place, plan.format)) createPainter(frame).fillRect(bar, 'black');
    },
    readAudio: (chunk: AudioChunk): Promise<void> | undefined => audio?.read(chunk),
    close(): void {
      video.close(request);
      audio?.close();
    },
  };
}

/** Checks for the filters that only some sources need, and only some builds have. */
export async function requireFilters(plan: SourcePlan): Promise<void> {
  await requireBasicFilters();
  const [part] = plan.source.timeline.parts;
  const form = formOf(plan.source, part, firstFacts(part));
  const filters = [...(form.deinterlacer ? [form.deinterlacer] : []), ...conversionFilters(plan, form)];
  return requireFeatures(
    'filters',
    filters.map((filter: string): string => filter.split('=')[0]!),
  );
}

/** Inspects a source, and plans its decode. `lastFrame` is the number of the last one to be read, if not all will be. */
export async function planJobSource(
  path: string,
  options: SourceOptions & Pick<JobControls, 'signal'>,
  lastFrame?: number,
): Promise<SourcePlan> {
  const plan = planSource(await inspectJobSource(path, options, reachOf(options, lastFrame)), options);
  await requireFilters(plan);
  return plan;
}

export function clipOf(plan: SourcePlan): Clip {
  const open = (range: FrameRange, fail: (error: Error) => void): ClipReader => {
    const decoded = rangeToDecode(plan, range);
    return readerOf({ plan, range }, new VideoDecoder([{ plan, range: decoded }]), 0, fail, decoded.count);
  };
  return createClip(plan.format, open, plan.source.path, plan.notices);
}

export interface SharedClip {
  /** Can be read once, whole. */
  readonly clip: Clip;
  /** Lets the other clips go on without this one. Call it however its job ends. */
  release(): void;
}

/** Clips of one source and seek that share a decode. They must be read side by side. */
export function sharedClips(plans: readonly SourcePlan[]): SharedClip[] {
  const requests = plans.map((plan: SourcePlan): FrameRequest => ({
    plan,
    range: { first: 0, count: plan.format.frameCount },
  }));
  const video = new VideoDecoder(requests);
  return requests.map((request: FrameRequest, index: number): SharedClip => ({
    clip: createClip(
      request.plan.format,
      (_: FrameRange, fail: (error: Error) => void): ClipReader => readerOf(request, video, index, fail),
      request.plan.source.path,
      request.plan.notices,
    ),
    release: (): void => video.close(index),
  }));
}

/**
 * Opens a local video file or image sequence as a stream: fitted to the size, retimed to the rate, and looped where it
 * is short. Decoding starts on subscription.
 *
 * @example
 * const clip = await openSource('film.mov', { resolution: '1280x720', frameRate: '29.97', duration: 10 });
 */
export async function openSource(
  path: string,
  options: SourceOptions & Pick<JobControls, 'signal'> = {},
): Promise<Clip> {
  return clipOf(await planJobSource(path, options));
}
