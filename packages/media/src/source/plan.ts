import type { Fraction } from 'fraction.js';
import { z } from 'zod';
import {
  BT709,
  clockText,
  type ColourSpace,
  createFormat,
  isHdr,
  MezzanineError,
  type Notice,
  parseColourSpace,
  parseOptions,
  parseSeconds,
  type PixelFormat,
  type ShapeOptions,
  type StreamFormat,
  type TimeInput,
  timeOfFrame,
} from '@wave-mezzanine/core';
import type { ProbedStream } from '../ffmpeg/probe.js';
import { changeNotices } from './change-notices.js';
import { damagedSource, unsteadySource } from './damage.js';
import type { SourceInfo } from './inspect.js';
import { parseReading, type SourceReadingOptions } from './reading-options.js';
import { chooseTracks } from './sound-choice.js';
import { firstField } from './source-picture.js';
import type { Part } from './timeline.js';
import { needsToneMapping } from './tone-map.js';

/** What to take from a source, and in what form. */
export interface SourceOptions extends ShapeOptions, SourceReadingOptions {
  /** Where in the source to start. Default: 0. */
  readonly seek?: TimeInput | undefined;
  /** Which audio track to use, counted from 0 as in FFmpeg's `0:a:0`. Default: the first, or a pair of mono ones. */
  readonly audioTrack?: number | undefined;
  /** Converts to 8-bit 4:2:0 BT.709 SDR, unless the source is BT.709 SDR already. */
  readonly tonemap?: boolean | undefined;
  /** Default: the nearest to the source's own. */
  readonly pixelFormat?: PixelFormat | undefined;
  /** In HDR, how bright painted white is, in cd/m². Default: 203. */
  readonly graphicsWhite?: number | undefined;
  /** Supplies or overrides the source's: `G(x,y)B(x,y)R(x,y)WP(x,y)L(max,min)`. */
  readonly masteringDisplay?: string | undefined;
  /** Supplies or overrides the source's: `MaxCLL,MaxFALL`. */
  readonly maxCll?: string | undefined;
}

/** A checked request to a source, ready to decode. */
export interface SourcePlan {
  readonly source: SourceInfo;
  readonly format: StreamFormat;
  readonly seek: Fraction;
  /** One track, or a left and a right one. */
  readonly audio: readonly ProbedStream[] | undefined;
  /** What there is to say about that choice. It is among the `notices`. */
  readonly soundNotice: Notice | undefined;
  /** The source's colour, where it is to be tone-mapped. */
  readonly toneMapFrom: ColourSpace | undefined;
  readonly notices: readonly Notice[];
}

const switchesSchema = z.object({ audioTrack: z.int().min(0).optional(), tonemap: z.boolean().optional() });

function withOverrides(colour: Partial<ColourSpace>, options: SourceOptions): ColourSpace {
  return parseColourSpace({
    ...colour,
    graphicsWhite: options.graphicsWhite,
    masteringDisplay: options.masteringDisplay ?? colour.masteringDisplay,
    maxCll: options.maxCll ?? colour.maxCll,
  });
}

/** Checks all that can be checked without the file, and gives the format as far as the options settle it. */
export function checkSourceOptions(options: SourceOptions): StreamFormat {
  parseOptions('source', switchesSchema, options);
  parseSeconds(options.seek ?? 0, 'the seek');
  parseReading(options);
  return createFormat({ ...options, colour: withOverrides({}, options) });
}

/** How far into its source a job reads: the time of its last frame, or of the one with the number `lastFrame`. */
export function reachOf(options: SourceOptions, lastFrame?: number): number {
  const { frameCount, frameRate } = checkSourceOptions(options);
  const time = timeOfFrame((lastFrame ?? frameCount) - 1, frameRate);
  return time.add(parseSeconds(options.seek ?? 0, 'the seek')).valueOf();
}

/** Whether the job needs more than the source has. */
function runsOut({ path, timeline }: SourceInfo, seek: Fraction, format: StreamFormat): boolean {
  const { length, truncated, still } = timeline;
  const lastFrameTime = seek.add(timeOfFrame(format.frameCount - 1, format.frameRate));
  if (truncated && seek.add(timeOfFrame(format.frameCount, format.frameRate)).gte(length)) {
    throw damagedSource(path, length.valueOf());
  }
  if (seek.gte(length) && !still) {
    throw new MezzanineError(
      'SEEK_PAST_END',
      `The seek to ${clockText(seek)} is past the end of "${path}", which is ${clockText(length)} (${length.round(3).valueOf()} s) long.`,
      { remedy: 'Seek to an earlier time.' },
    );
  }
  return lastFrameTime.gte(length);
}

function refuseUnplayable({ path, picture, timeline }: SourceInfo): void {
  if (timeline.restarts) throw unsteadySource(path, 'timestamps');
  if (!picture.needsDolbyVision) return;
  throw new MezzanineError(
    'SOURCE_UNSUPPORTED',
    `"${path}" is Dolby Vision with no compatible base layer, so its colours would be wrong.`,
    { remedy: 'Use its HDR10, HLG or SDR version, or export it as Dolby Vision profile 8.' },
  );
}

export function planSource(source: SourceInfo, options: SourceOptions): SourcePlan {
  refuseUnplayable(source);
  const { picture, path, timeline } = source;
  const notices: Notice[] = [];
  const noteIf = (condition: unknown, code: string, message: string): void => {
    if (condition) notices.push({ code, message });
  };

  const original = withOverrides(picture.colour, options);
  const toneMapFrom = options.tonemap && needsToneMapping(original) ? original : undefined;
  const { primaries, transfer, matrix, range } = toneMapFrom ? BT709 : original;
  const format = createFormat({
    ...options,
    pixelFormat: options.pixelFormat ?? (toneMapFrom ? 'yuv420p' : picture.pixelFormat),
    colour: isHdr(original) && !toneMapFrom ? original : { primaries, transfer, matrix, range },
  });
  const seek = parseSeconds(options.seek ?? 0, 'the seek');
  const { tracks, notice: soundNotice } = chooseTracks(source, options.audioTrack);

  const length = `${timeline.length.round(3).valueOf()} s`;
  noteIf(
    runsOut(source, seek, format) && !timeline.still,
    'SOURCE_LOOPS',
    `"${path}" is ${length} long, so it loops to fill the duration.`,
  );
  noteIf(timeline.still, 'SOURCE_STILL', `"${path}" is a single picture, so every frame shows it.`);
  const joined = timeline.parts.filter(({ runsOn }: Part): boolean => !runsOn).length;
  noteIf(
    joined > 1,
    'SOURCE_JOINED',
    `"${path}" has timestamps that restart or jump, so its ${joined} parts play end to end.`,
  );
  noteIf(timeline.parts.some(firstField), 'SOURCE_DEINTERLACED', `"${path}" is interlaced, so it is deinterlaced.`);
  notices.push(...changeNotices(source));
  if (soundNotice) notices.push(soundNotice);
  noteIf(
    picture.colourBasis === 'assumed',
    'SOURCE_COLOUR_ASSUMED',
    `"${path}" has no colour tags, so it is taken as BT.709. --source-colour overrides that.`,
  );
  noteIf(
    options.sourceRate !== undefined && !source.sequence,
    'SOURCE_RATE_IGNORED',
    `"${path}" is not an image sequence, so it keeps its own rate.`,
  );
  noteIf(
    options.tonemap && !toneMapFrom,
    'TONEMAP_UNNEEDED',
    `"${path}" is already SDR BT.709, so tone mapping changes nothing.`,
  );
  noteIf(
    picture.dynamicHdr.length,
    'HDR_METADATA_DROPPED',
    `The ${picture.dynamicHdr.join(' and ')} metadata of "${path}" is dropped.`,
  );
  noteIf(
    !isHdr(original) && (options.graphicsWhite ?? options.masteringDisplay ?? options.maxCll),
    'HDR_OPTIONS_IGNORED',
    `"${path}" is not HDR, so graphics white, mastering display and content light levels are ignored.`,
  );
  return { source, format, seek, audio: tracks.length > 0 ? tracks : undefined, soundNotice, toneMapFrom, notices };
}
