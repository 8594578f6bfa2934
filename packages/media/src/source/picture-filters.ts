import {
  fitInside,
  LUMA_WEIGHTS,
  pixelLayout,
  rateArgument,
  rateFraction,
  type StreamFormat,
} from '@wave-mezzanine/core';
import { FrameSchedule, type PartClock, shownRate } from './part-clock.js';
import type { Pass } from './passes.js';
import type { PictureForm } from './picture-form.js';
import { hasAlpha, modelOf } from './pixel-names.js';
import type { SourcePlan } from './plan.js';
import type { SourcePicture } from './source-picture.js';
import { LEGAL_CODES, toneMapFilters } from './tone-map.js';

/** Versions differ in how long they show the last picture, so it is repeated for as long as any pass needs. */
const HOLD_LAST = 'tpad=stop=1000000:stop_mode=clone';
const BT1886_CODING = "'65535*pow(val/65535,1/2.4)+0.5'";

/** Lets pictures of this form through as they are. It forces others into it, as later filters cannot take a change. */
function steadyFilters({ stored, format, range, matrix }: PictureForm): string[] {
  const scale = `scale=${stored.width}:${stored.height}`;
  if (modelOf(format) === 'rgb') return [scale, `format=${format}`];
  const tags = `setparams=range=${range}${modelOf(format) === 'yuv' ? `:colorspace=${matrix}` : ''}`;
  return [tags, `${scale}:in_range=${range}:out_range=${range}`, `format=${format}`];
}

const scalerMatrix = (matrix: string): string => matrix.replace('nc', '').replace('bt470bg', 'bt470');

/** From whatever the decoder gives to planar YUV without alpha, in the range and matrix of `picture.colour`. */
function normaliseFilters({ colour, pixelFormat, colourBasis }: SourcePicture, form: PictureForm): string[] {
  const { format, range, matrix } = form;
  const deep = pixelLayout(pixelFormat).bitDepth > 8 ? '16le' : '';
  // What is transparent shows the black that the picture is centred on.
  const flatten = (through: string, levels: string): string[] =>
    hasAlpha(format) ? [`format=${through}${deep}`, `setparams=range=${levels}`, 'premultiply=inplace=1'] : [];
  const convert = (from: string): string[] => [
    `scale=${from}out_range=${colour.range}:out_color_matrix=${scalerMatrix(colour.matrix)}:flags=bicubic+accurate_rnd`,
    `format=${pixelFormat}`,
  ];
  if (modelOf(format) === 'yuv') {
    const isAlike = range === colour.range && String(LUMA_WEIGHTS[matrix]) === String(LUMA_WEIGHTS[colour.matrix]);
    const from = `in_range=${range}:in_color_matrix=${scalerMatrix(matrix)}:`;
    return [...flatten('yuva444p', range), ...(isAlike ? [] : convert(from))];
  }
  if (colourBasis === 'linear light') {
    return ['format=rgb48le', `lutrgb=r=${BT1886_CODING}:g=${BT1886_CODING}:b=${BT1886_CODING}`, ...convert('')];
  }
  return modelOf(format) === 'grey' ? convert(`in_range=${range}:`) : [...flatten('gbrap', 'full'), ...convert('')];
}

function fitFilters({ format, toneMapFrom }: SourcePlan, form: PictureForm): string[] {
  const { x, y, width, height } = fitInside(form.displayAspect, format);
  const { range } = format.colour;
  return [
    `scale=${width}:${height}:flags=bicubic:in_range=${range}:out_range=${range}`,
    `format=${format.pixelFormat}`,
    ...(toneMapFrom ? [LEGAL_CODES] : []),
    ...(width < format.width || height < format.height ? [`pad=${format.width}:${format.height}:${x}:${y}`] : []),
  ];
}

/** The steps of a plan that come before scaling, and so can be shared among sizes. */
export function conversionFilters({ source, toneMapFrom }: SourcePlan, form: PictureForm): string[] {
  // zscale takes no half chroma samples.
  const evenSize = 'scale=ceil(iw/2)*2:ceil(ih/2)*2';
  const odd = (form.size.width | form.size.height) & 1;
  return [
    ...normaliseFilters(source.picture, form),
    ...(toneMapFrom ? [...(odd ? [evenSize] : []), ...toneMapFilters(toneMapFrom)] : []),
  ];
}

function stillFilters({ frameRate }: StreamFormat): string[] {
  const tick = `${frameRate.denominator}/${frameRate.numerator}`;
  return ['loop=loop=-1:size=1', `settb=${tick}`, 'setpts=N', `fps=fps=${rateArgument(frameRate)}:start_time=0`];
}

/**
 * The filters that make one pass of a plan's frames from pictures of one form. Retiming only picks pictures, so its
 * place changes the work and not the result: it comes first where it drops pictures, unless that would keep streams
 * of other rates from sharing a conversion.
 */
export function pictureFilters(
  plan: SourcePlan,
  pass: Pass,
  { form, clock, hasOtherRates }: { form: PictureForm; clock: PartClock; hasOtherRates: boolean },
): string[] {
  const { format } = plan;
  const { still } = plan.source.timeline;
  const retime = still ? stillFilters(format) : new FrameSchedule(pass, format).filters(clock);
  const [convert, fit] = [[...form.uprightFilters, ...conversionFilters(plan, form)], fitFilters(plan, form)];
  const drops = !still && rateFraction(format.frameRate).valueOf() < shownRate(pass.part);
  let steps = [convert, fit, retime];
  if (drops) steps = hasOtherRates ? [convert, retime, fit] : [retime, convert, fit];
  return [
    ...steadyFilters(form),
    ...(still ? [] : [HOLD_LAST, ...clock.stampFilters]),
    ...(form.deinterlacer ? [form.deinterlacer] : []),
    ...steps.flat(),
  ];
}
