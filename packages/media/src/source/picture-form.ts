import { type ColourSpace, isHdr, LUMA_WEIGHTS, type Size } from '@wave-mezzanine/core';
import { ratioValue } from '../ffmpeg/probe.js';
import { type Geometry, geometryOf } from './geometry.js';
import type { SourceInfo } from './inspect.js';
import type { Opening } from './opening.js';
import { bitsOf, hasAlpha, isFullByDefault, modelOf, planarFormatFor } from './pixel-names.js';
import { knownTag, rangeOfTag } from './source-colour.js';
import { alphaDecoder, firstField, hasNoFields } from './source-picture.js';

/** What a decoder says of one picture, in FFmpeg's names. Any of it can change in mid-stream. */
export interface PictureFacts extends Size {
  readonly pixelAspect: number;
  readonly interlaced: boolean;
  readonly range?: string | undefined;
  readonly matrix?: string | undefined;
  readonly transfer?: string | undefined;
}

/** All that the filters for a picture depend on. Pictures of one form can share an FFmpeg. */
export interface PictureForm extends Geometry {
  readonly stored: Size;
  /** FFmpeg does not report a change of pixel format, so all of a part's pictures are brought to this planar one. */
  readonly format: string;
  readonly range: ColourSpace['range'];
  readonly matrix: string;
  readonly deinterlacer: string | undefined;
  /** It is HDR in an SDR source, or the other way round. */
  readonly changesDynamicRange: boolean;
}

/** It leaves alone the pictures that are not flagged as interlaced and, unlike bwdif, keeps nothing from long before. */
const WHERE_FLAGGED = 'yadif=mode=send_field:deint=interlaced';

export function firstFacts({ frame }: Opening): PictureFacts {
  const { width = 1, height = 1 } = frame;
  return {
    width,
    height,
    pixelAspect: ratioValue(frame.sample_aspect_ratio) ?? 1,
    interlaced: Boolean(frame.interlaced_frame),
    range: knownTag(frame.color_range),
    matrix: knownTag(frame.color_space),
    transfer: knownTag(frame.color_transfer),
  };
}

function workingFormat({ video, frame }: Opening, range: PictureForm['range']): string {
  const name = frame.pix_fmt ?? '';
  if (alphaDecoder(video)) return name.replace('yuv', 'yuva');
  // Of pictures that are each a file, a grey one may be followed by coloured ones.
  if (/^(png|tiff)$/.test(video.codec_name ?? '') && modelOf(name) === 'grey' && !hasAlpha(name))
    return bitsOf(name) > 8 ? 'gbrp16le' : 'gbrp';
  // EXR's colours are already multiplied by their alpha.
  return planarFormatFor(
    range === 'full' ? name : name.replace('yuvj', 'yuv'),
    hasAlpha(name) && video.codec_name !== 'exr',
  );
}

const sameSize = (a: Size, b: Size): boolean => a.width === b.width && a.height === b.height;

function deinterlacerFor(part: Opening, facts: PictureFacts): string | undefined {
  // Interlaced video often has single pictures that are not flagged as such.
  const parity = sameSize(facts, firstFacts(part)) && firstField(part);
  if (parity) return `bwdif=mode=send_field:parity=${parity}:deint=all`;
  return facts.interlaced && !hasNoFields(part.video) ? WHERE_FLAGGED : undefined;
}

/** The form follows from the picture alone, and not from those before it, so that it is the same after any seek. */
export function formOf({ picture, timeline }: SourceInfo, part: Opening, facts: PictureFacts): PictureForm {
  const first = firstFacts(timeline.parts[0]);
  // The source's own colour already weighs its first tags against the container's and the user's.
  const changed = (tag: 'range' | 'matrix' | 'transfer'): string | undefined =>
    picture.colourBasis === 'given' || facts[tag] === first[tag] ? undefined : facts[tag];
  const [full, firstFull] = [part, timeline.parts[0]].map(({ frame }: Opening): boolean =>
    isFullByDefault(frame.pix_fmt ?? ''),
  );
  const range = rangeOfTag(changed('range')) ?? (full === firstFull ? picture.range : full ? 'full' : 'limited');
  const format = workingFormat(part, range);
  const matrix = modelOf(format) === 'yuv' ? changed('matrix') : undefined;
  const transfer = changed('transfer') ?? picture.colour.transfer;
  const stored = { width: facts.width, height: facts.height };
  return {
    ...geometryOf(stored, facts.pixelAspect, sameSize(stored, first) ? picture.crop : undefined, picture.orientation),
    stored,
    format,
    range,
    matrix: matrix && matrix in LUMA_WEIGHTS ? matrix : picture.colour.matrix,
    deinterlacer: deinterlacerFor(part, facts),
    changesDynamicRange: isHdr({ ...picture.colour, transfer }) !== isHdr(picture.colour),
  };
}

/** Whether filters that were made for `built` give a picture of the form `wanted` what its own would. */
export function serves(built: PictureForm, wanted: PictureForm): boolean {
  const deinterlacer = wanted.deinterlacer ?? (built.deinterlacer === WHERE_FLAGGED ? WHERE_FLAGGED : undefined);
  return JSON.stringify(built) === JSON.stringify({ ...wanted, deinterlacer });
}
