import {
  type Clip,
  displayedSize,
  frameToSprite,
  pixelAt,
  rateText,
  readFrames,
  type Size,
  sizeText,
  type StreamFormat,
  type SyncEvent,
  syncSchedule,
  timeOfFrame,
  type VideoFrame,
} from '@wave-mezzanine/core';
import { clipOf, planSource, ratioValue, type SourceInfo } from '@wave-mezzanine/media';
import { flashRect, parseQrPayload, qrPayload, readQrCodes, waveQrGrid } from '@wave-mezzanine/overlays';
import { hasStage } from '../recipe/edit-stages.js';
import type { Annotation } from './annotation.js';
import { expectedIndicators } from './describe.js';

/** Any two window lengths give different flashes within this time. */
const SECONDS_THAT_TELL_WINDOWS_APART = 21;
const THUMBNAIL_HEIGHT = 90;
/** The green of WAVE's Python scripts decodes as 83, and ours as 100. */
export const SCRIPTS_GREEN_BELOW = 92;

function openAgain(file: SourceInfo, { frameRate, frameCount }: StreamFormat, resolution: Size): Clip {
  // Half a frame over, so that rounding cannot lose the last one.
  const duration = (timeOfFrame(2 * frameCount + 1, frameRate).valueOf() / 2).toFixed(6);
  return clipOf({ ...planSource(file, { resolution, frameRate, duration }), audio: undefined });
}

async function frameAt(clip: Clip, index: number, signal: AbortSignal | undefined): Promise<VideoFrame> {
  for await (const frame of readFrames(clip.excerpt(index, 1), { signal })) return frame;
  throw new RangeError(`There is no frame ${index + 1}.`);
}

/** The level of one component, where the frame is that component alone at every place that no annotation covers. */
function pureLevel(frame: VideoFrame, component: 0 | 1): number | undefined {
  const places = [
    [0.7, 0.02],
    [0.03, 0.3],
    [0.97, 0.95],
    [0.2, 0.95],
  ] as const;
  const pixels = places.map(([x, y]: readonly [number, number]): readonly number[] =>
    pixelAt(frame, x * frame.format.width, y * frame.format.height),
  );
  const isPure = (rgb: readonly number[]): boolean =>
    rgb.every((level: number, index: number): boolean =>
      index === component ? level > 70 && level < 160 : level < 30,
    );
  return pixels.every(isPure) ? pixels[0]![component] : undefined;
}

async function* indicatorContradictions(clip: Clip, annotation: Annotation): AsyncGenerator<string> {
  const { signal, onNotice } = annotation.options;
  const expected = expectedIndicators(annotation);
  const green = pureLevel(await frameAt(clip, 0, signal), 1);
  const red = pureLevel(await frameAt(clip, clip.format.frameCount - 1, signal), 0);
  if (expected.start !== (green !== undefined)) yield `it has ${expected.start ? 'no' : 'a'} start frame`;
  if (expected.end === (red !== undefined) || clip.format.frameCount === 1) return;
  if (expected.end && green !== undefined && green < SCRIPTS_GREEN_BELOW) {
    onNotice?.({
      code: 'END_FRAME_MISSING',
      message: `"${annotation.output}" lacks its red end frame, as files from WAVE's Python scripts do.`,
    });
  } else {
    yield `it has ${expected.end ? 'no' : 'an'} end frame`;
  }
}

async function* qrContradictions(clip: Clip, { settings, options, output }: Annotation): AsyncGenerator<string> {
  const { format } = clip;
  // Frame 2 is the first on which two positions and four differ.
  const frame = await frameAt(clip, Math.min(1, format.frameCount - 1), options.signal);
  const [code] = await readQrCodes(frameToSprite(frame));
  const found = code && parseQrPayload(code.text);
  if (!found) {
    options.onNotice?.({
      code: 'QR_UNREADABLE',
      message: `No QR code could be read in "${output}", so its label is unchecked.`,
    });
    return;
  }
  const expected = qrPayload(settings.label, frame.number, format.frameRate, settings.frameNumberPadding);
  if (found.label !== settings.label) yield `its label is "${found.label}", not "${settings.label}"`;
  else if (code.text.length !== expected.length) yield `its QR code says "${code.text}", not "${expected}"`;
  const grid = waveQrGrid(format, 4);
  const positions = code.corners[0].x > grid.x + grid.cell ? 4 : 2;
  if (frame.number === 2 && positions !== settings.qrPositions)
    yield `it has ${positions} QR positions, not ${settings.qrPositions}`;
}

async function* flashContradictions(
  file: SourceInfo,
  { shape, settings, options }: Annotation,
): AsyncGenerator<string> {
  const frames = Math.min(
    shape.frameCount,
    Math.ceil((SECONDS_THAT_TELL_WINDOWS_APART * shape.frameRate.numerator) / shape.frameRate.denominator),
  );
  const clip = openAgain(file, shape, {
    width: 2 * Math.ceil((THUMBNAIL_HEIGHT * displayedSize(shape).width) / shape.height / 2),
    height: THUMBNAIL_HEIGHT,
  });
  const square = flashRect(clip.format);
  const events = syncSchedule(shape, settings.windowLength);
  for await (const frame of readFrames(clip.excerpt(0, frames), { signal: options.signal })) {
    const lit = pixelAt(frame, square.x + square.width / 2, square.y + square.height / 2)[1] > 128;
    // Only a flash's middle frame is certain, as the scripts' flashes vary in length.
    const near = events.find((event: SyncEvent): boolean => Math.abs(frame.index - event.firstFrame - 1) <= 2);
    if (near ? near.firstFrame + 1 === frame.index && !lit : lit) {
      yield `its flashes do not follow a window length of ${settings.windowLength}`;
      return;
    }
  }
}

function formatContradictions({ video, picture }: SourceInfo, { shape, settings, options }: Annotation): string[] {
  const [numerator = 0, denominator = 1] = (video.r_frame_rate ?? '').split('/').map(Number);
  const codecNames = { avc: 'h264', hevc: 'hevc', auto: undefined };
  const comparisons: [name: string, found: unknown, expected: unknown][] = [
    ['size', `${video.width}x${video.height}`, sizeText(shape)],
    [
      'pixel aspect ratio',
      ratioValue(video.sample_aspect_ratio) ?? 1,
      shape.sar ? shape.sar.numerator / shape.sar.denominator : 1,
    ],
    ['pixel format', picture.pixelFormat, options.pixelFormat],
    ['frame rate', rateText({ numerator, denominator }), rateText(shape.frameRate)],
    ['frame count', Number(video.nb_frames), shape.frameCount],
    ['codec', video.codec_name, typeof settings.codec === 'string' ? codecNames[settings.codec] : undefined],
    ['matrix', picture.colour.matrix, options.tonemap ? 'bt709' : undefined],
    ['mastering display', picture.colour.masteringDisplay ?? 'absent', shape.colour.masteringDisplay],
    ['content light level', picture.colour.maxCll ?? 'absent', shape.colour.maxCll],
  ];
  return comparisons
    .filter(([, found, expected]: [string, unknown, unknown]): boolean => expected !== undefined && found !== expected)
    .map(
      ([name, found, expected]: [string, unknown, unknown]): string =>
        `its ${name} is ${String(found)}, not ${String(expected)}`,
    );
}

/** Where an existing mezzanine differs from what `annotation` would have made. */
export async function findContradictions(file: SourceInfo, annotation: Annotation): Promise<string[]> {
  const found = formatContradictions(file, annotation);
  if (found.length > 0) return found;
  const { width, height } = displayedSize(annotation.shape);
  const clip = openAgain(file, annotation.shape, { width: width + (width % 2), height });
  const checks = [
    ...(hasStage(annotation.stages, 'qr-code') ? [qrContradictions(clip, annotation)] : []),
    indicatorContradictions(clip, annotation),
    ...(hasStage(annotation.stages, 'sync-flash') ? [flashContradictions(file, annotation)] : []),
  ];
  for (const check of checks) for await (const contradiction of check) found.push(contradiction);
  return found;
}
