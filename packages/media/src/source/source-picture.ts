import {
  type BitDepth,
  type ColourSpace,
  isHdrOrWideGamut,
  LUMA_WEIGHTS,
  MezzanineError,
  type PixelFormat,
  pixelFormatOf,
} from '@wave-mezzanine/core';
import { type ProbedStream, ratioValue } from '../ffmpeg/probe.js';
import type { ContainerCrop } from './containers/header.js';
import { type Geometry, geometryOf, type Orientation, orientationOf } from './geometry.js';
import { dynamicHdrKinds, lacksCompatibleLayer, staticHdrMetadata } from './hdr-metadata.js';
import type { Opening } from './opening.js';
import { bitsOf, chromaOf, type ColourModel, isFullByDefault, modelOf } from './pixel-names.js';
import { colourOf, type GivenColour, type SourceColour } from './source-colour.js';

/** What a source's pictures are at its start, and the stream format that holds them best. */
export interface SourcePicture extends Geometry {
  readonly crop: ContainerCrop | undefined;
  readonly orientation: Orientation;
  /** Frames a second, at a guess where it varies. */
  readonly rate: number;
  readonly model: ColourModel;
  readonly range: ColourSpace['range'];
  /** Present where the source is interlaced: the field that comes first. */
  readonly firstField: 'auto' | 'tff' | 'bff' | undefined;
  readonly pixelFormat: PixelFormat;
  readonly colour: ColourSpace;
  readonly colourBasis: SourceColour['basis'];
  readonly dynamicHdr: readonly string[];
  /** Its colours mean nothing without Dolby Vision's own processing. */
  readonly needsDolbyVision: boolean;
}

function depthOf(name: string, colour: ColourSpace): BitDepth {
  const bits = bitsOf(name);
  if (bits > 10) return 12;
  // Eight bits are too few for these, and WAVE's HDR and BT.2020 content has ten.
  return bits > 8 || isHdrOrWideGamut(colour) ? 10 : 8;
}

export function pictureRate(stream: ProbedStream): number {
  return ratioValue(stream.avg_frame_rate) ?? ratioValue(stream.r_frame_rate) ?? 25;
}

/** In these, "interlaced" is an order of loading, and has nothing to do with fields. */
export const hasNoFields = ({ codec_name: codec = '' }: ProbedStream): boolean => /^(a?png|gif)$/.test(codec);

export function firstField({ video, frame }: Opening): SourcePicture['firstField'] {
  if (hasNoFields(video)) return undefined;
  if (frame.interlaced_frame) return 'auto';
  // FFmpeg's own muxers write tb for top field first, and bt for bottom.
  return ({ tt: 'tff', tb: 'tff', bb: 'bff', bt: 'bff' } as const)[video.field_order as 'tt'];
}

/** WebM keeps alpha beside the picture, where only libvpx's decoders look for it. */
export function alphaDecoder({ codec_name: codec, tags }: ProbedStream): string | undefined {
  const hasAlpha = (tags['alpha_mode'] ?? tags['ALPHA_MODE']) === '1';
  return hasAlpha ? ({ vp8: 'libvpx', vp9: 'libvpx-vp9' } as const)[codec as 'vp8'] : undefined;
}

export function describePicture(
  path: string,
  opening: Opening,
  crop: ContainerCrop | undefined,
  given: GivenColour | undefined,
): SourcePicture {
  const { video, frame } = opening;
  const name = frame.pix_fmt ?? '';
  const model = modelOf(name);
  const { primaries, transfer, matrix, basis, ...found } = colourOf(video, frame, model === 'yuv', given);
  if (!(matrix in LUMA_WEIGHTS)) {
    throw new MezzanineError(
      'SOURCE_UNSUPPORTED',
      `"${path}" uses the ${matrix} colour matrix, which cannot be painted on.`,
      { remedy: 'Export it with the BT.709 or the BT.2020 non-constant-luminance matrix.' },
    );
  }
  const range = found.range ?? (isFullByDefault(name) ? 'full' : 'limited');
  const sideData = [...video.side_data_list, ...frame.side_data_list];
  const colour: ColourSpace = {
    ...{ primaries, transfer, matrix },
    range: model === 'yuv' ? range : 'limited',
    ...staticHdrMetadata(sideData),
  };
  const orientation = orientationOf(sideData);
  const { width = 1, height = 1 } = frame;
  return {
    ...geometryOf({ width, height }, ratioValue(frame.sample_aspect_ratio) ?? 1, crop, orientation),
    crop,
    orientation,
    rate: pictureRate(video),
    model,
    range,
    firstField: firstField(opening),
    pixelFormat: pixelFormatOf(chromaOf(name), depthOf(name, colour)),
    colour,
    colourBasis: basis,
    dynamicHdr: dynamicHdrKinds(sideData),
    needsDolbyVision: lacksCompatibleLayer(sideData),
  };
}
