import {
  applyStages,
  type Clip,
  createSource,
  type FormatOptions,
  invalidOption,
  type JobControls,
  MezzanineError,
  readFrames,
  type Stage,
  type StreamFormat,
  type VideoFrame,
} from '@wave-mezzanine/core';

export function checkFrameNumber(number: number, { frameCount }: StreamFormat): void {
  if (Number.isInteger(number) && number >= 1 && number <= frameCount) return;
  throw invalidOption('the frame', `a number from 1 to ${frameCount}`, number);
}

/**
 * Runs stages on one frame alone, by its number from 1, and gives it for `pixelAt` or `frameToSprite` to read.
 * The picture underneath is a clip's, or black in the format given. Only a clip from a file needs FFmpeg.
 *
 * @example
 * const frame = await renderFrame(border(), 1, { resolution: '640x360' });
 * pixelAt(frame, 0, 0); // [255, 255, 255]
 */
export async function renderFrame(
  stages: Stage | readonly Stage[],
  number: number,
  source: Clip | FormatOptions = {},
  controls: Pick<JobControls, 'signal' | 'onNotice'> = {},
): Promise<VideoFrame> {
  const clip = 'excerpt' in source ? source : createSource(source);
  checkFrameNumber(number, clip.format);
  let rendered: VideoFrame | undefined;
  // Reading to the end lets the stages see the frame's sound, and be disposed of.
  for await (const frame of readFrames(applyStages(clip.excerpt(number - 1, 1), [stages].flat()), controls)) {
    rendered ??= frame;
  }
  if (!rendered) throw new MezzanineError('INVALID_STREAM', `A stage dropped frame ${number}.`);
  return rendered;
}
