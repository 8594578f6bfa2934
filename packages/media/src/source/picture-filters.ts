import type { Fraction } from 'fraction.js';
import { pixelLayout, rateArgument, rateFraction, type Rect, type StreamFormat } from '@wave-mezzanine/core';
import type { SourceInfo } from './inspect.js';
import type { Pass } from './passes.js';
import type { SourcePlan } from './plan.js';
import type { SourcePicture } from './source-picture.js';
import { toneMapFilters } from './tone-map.js';

/** Where the source's picture lies in the frame: as large as fits, centred, on whole chroma samples. */
export function fittedRect({ displayAspect }: SourcePicture, format: StreamFormat): Rect {
  const even = (length: number): number => Math.max(2, 2 * Math.round(length / 2));
  const width = Math.min(format.width, even(format.height * displayAspect));
  const height = Math.min(format.height, even(format.width / displayAspect));
  return { x: ((format.width - width) >> 2) << 1, y: ((format.height - height) >> 2) << 1, width, height };
}

const pictureRate = ({ rate, firstField }: SourcePicture): number => (firstField ? 2 * rate : rate);

/** A filter that moves the timestamp `zero` to 0. */
export function shiftFilters(prefix: 'a' | '', zero: Fraction): string[] {
  return [`${prefix}settb=AVTB`, `${prefix}setpts=PTS-(${zero.mul(1_000_000).round().toString()})`];
}

/** Gives each output frame the picture that is on screen at its time. */
function retimeFilters({ picture, timeline }: SourceInfo, format: StreamFormat, pass: Pass): string[] {
  const rate = rateFraction(format.frameRate).valueOf();
  // Timestamps are rounded by containers and jittered by cameras, so a picture that is nearly due counts as due.
  const tolerance = (0.25 / Math.max(rate, pictureRate(picture))).toFixed(6);
  const retime = [`fps=fps=${rateArgument(format.frameRate)}:round=up:start_time=0`];
  if (timeline.still) return ['loop=loop=-1:size=1', `settb=1/${Math.round(rate)}`, 'setpts=N', ...retime];
  // Not every version holds the last picture for its whole duration.
  const hold = Math.ceil(timeline.lastFrameDuration * rate) + 1;
  return [
    ...shiftFilters('', timeline.origin.add(pass.sourceTime).add(tolerance)),
    ...retime,
    `tpad=stop=${hold}:stop_mode=clone`,
  ];
}

/** From whatever the decoder gives to planar YUV without alpha, in the range and matrix of `picture.colour`. */
function normaliseFilters({ model, hasAlpha, range, colour, pixelFormat }: SourcePicture): string[] {
  const deep = pixelLayout(pixelFormat).bitDepth > 8 ? '16le' : '';
  // What is transparent shows the black that the picture is centred on.
  const flatten = (through: string, levels: string): string[] =>
    hasAlpha ? [`format=${through}${deep}`, `setparams=range=${levels}`, 'premultiply=inplace=1'] : [];
  if (model === 'yuv') return flatten('yuva444p', range);
  const convert = `scale=out_range=limited:out_color_matrix=${colour.matrix.replace('nc', '')}:flags=bicubic+accurate_rnd`;
  if (model === 'grey' && !hasAlpha) return [`${convert}:in_range=${range}`, `format=${pixelFormat}`];
  return [...flatten('gbrap', 'full'), convert, `format=${pixelFormat}`];
}

function fitFilters(picture: SourcePicture, format: StreamFormat): string[] {
  const { x, y, width, height } = fittedRect(picture, format);
  const { range } = format.colour;
  return [
    `scale=${width}:${height}:flags=bicubic:in_range=${range}:out_range=${range}`,
    `format=${format.pixelFormat}`,
    ...(width < format.width || height < format.height ? [`pad=${format.width}:${format.height}:${x}:${y}`] : []),
  ];
}

/** The steps of a plan that come before scaling, and so can be shared among sizes. */
export function conversionFilters({ source, toneMapFrom }: SourcePlan): string[] {
  // zscale takes no half chroma samples.
  const evenSize = 'scale=ceil(iw/2)*2:ceil(ih/2)*2';
  const odd = ((source.video.width ?? 0) | (source.video.height ?? 0)) & 1;
  return [
    ...normaliseFilters(source.picture),
    ...(toneMapFrom ? [...(odd ? [evenSize] : []), ...toneMapFilters(toneMapFrom)] : []),
  ];
}

export function deinterlaceFilters({ firstField }: SourcePicture): string[] {
  return firstField ? [`bwdif=mode=send_field:parity=${firstField}:deint=all`] : [];
}

/**
 * The filters that make one pass of a plan's frames. Retiming only picks pictures, so its place changes the work
 * and not the result: it comes first where it drops pictures, unless that would keep streams of other rates from
 * sharing a conversion.
 */
export function pictureFilters(plan: SourcePlan, pass: Pass, sharedWithOtherRates: boolean): string[] {
  const { source, format } = plan;
  const retime = retimeFilters(source, format, pass);
  const [convert, fit] = [conversionFilters(plan), fitFilters(source.picture, format)];
  const drops = !source.timeline.still && rateFraction(format.frameRate).valueOf() < pictureRate(source.picture);
  let steps = [convert, fit, retime];
  if (drops) steps = sharedWithOtherRates ? [convert, retime, fit] : [retime, convert, fit];
  return [...deinterlaceFilters(source.picture), ...steps.flat()];
}
