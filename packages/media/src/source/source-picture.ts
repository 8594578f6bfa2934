import {
  type BitDepth,
  BT709,
  type Chroma,
  type ColourSpace,
  isHdrOrWideGamut,
  LUMA_WEIGHTS,
  MezzanineError,
  type PixelFormat,
  pixelFormatOf,
} from '@wave-mezzanine/core';
import { type ProbedFrame, type ProbedStream, ratioValue } from '../ffmpeg/probe.js';
import { dynamicHdrKinds, staticHdrMetadata } from './hdr-metadata.js';

/** What a source's pictures are, and the stream format that holds them best. */
export interface SourcePicture {
  /** Width over height as displayed, after rotation and pixel shape. */
  readonly displayAspect: number;
  /** Frames a second, at a guess where it varies. */
  readonly rate: number;
  readonly model: 'yuv' | 'rgb' | 'grey';
  readonly hasAlpha: boolean;
  readonly range: ColourSpace['range'];
  /** Present where the source is interlaced: the field that comes first. */
  readonly firstField: 'auto' | 'tff' | 'bff' | undefined;
  readonly pixelFormat: PixelFormat;
  readonly colour: ColourSpace;
  readonly dynamicHdr: readonly string[];
}

type ColourTag = 'color_range' | 'color_space' | 'color_primaries' | 'color_transfer';

function modelOf(name: string): SourcePicture['model'] {
  if (/^(gray|ya\d|mono)/.test(name)) return 'grey';
  return /rgb|bgr|gbr|^pal|^bayer|^xyz/.test(name) ? 'rgb' : 'yuv';
}

function chromaOf(name: string, model: SourcePicture['model']): Chroma {
  if (model === 'grey' || /420|410|^nv(12|21)|^p0/.test(name)) return '420';
  return /422|411|^nv(16|20)|^[py]21/.test(name) ? '422' : '444';
}

function depthOf(name: string, colour: ColourSpace): BitDepth {
  const bits = /(48|64)[lb]e$/.test(name)
    ? 16
    : Number(/(?<!\d)(?:[0-4](?=1\d))?(9|1[0246]|32)[lb]e$/.exec(name)?.[1] ?? 8);
  if (bits > 10) return 12;
  // Eight bits are too few for these, and WAVE's HDR and BT.2020 content has ten.
  return bits > 8 || isHdrOrWideGamut(colour) ? 10 : 8;
}

function displayAspect({ width = 1, height = 1, sample_aspect_ratio, side_data_list, tags }: ProbedStream): number {
  const stored = (width * (ratioValue(sample_aspect_ratio) ?? 1)) / height;
  const matrix = side_data_list.find((entry: Record<string, unknown>): boolean => 'rotation' in entry);
  const degrees = Math.round(Number(matrix?.['rotation'] ?? tags['rotate'] ?? 0));
  return Math.abs(degrees) % 180 === 90 ? 1 / stored : stored;
}

function firstField(stream: ProbedStream, frame: ProbedFrame): SourcePicture['firstField'] {
  if (frame.interlaced_frame) return 'auto';
  // FFmpeg's own muxers write tb for top field first, and bt for bottom.
  return ({ tt: 'tff', tb: 'tff', bb: 'bff', bt: 'bff' } as const)[stream.field_order as 'tt'];
}

export function describePicture(path: string, stream: ProbedStream, frame: ProbedFrame): SourcePicture {
  const name = stream.pix_fmt ?? '';
  const model = modelOf(name);
  const tag = (key: ColourTag): string | undefined =>
    [stream[key], frame[key]].find(
      (value: string | undefined): boolean => !/^(unknown|unspecified|reserved|$)/.test(value ?? ''),
    );

  const fullByDefault = model !== 'yuv' || name.startsWith('yuvj');
  const range = (tag('color_range') ?? (fullByDefault ? 'pc' : 'tv')) === 'pc' ? 'full' : 'limited';
  const primaries = tag('color_primaries') ?? BT709.primaries;
  const matrixForPrimaries = primaries === 'bt2020' ? 'bt2020nc' : BT709.matrix;
  const matrix = model === 'yuv' ? (tag('color_space') ?? BT709.matrix) : matrixForPrimaries;
  if (!(matrix in LUMA_WEIGHTS)) {
    throw new MezzanineError(
      'SOURCE_UNSUPPORTED',
      `"${path}" uses the ${matrix} colour matrix, which cannot be painted on.`,
      {
        remedy: 'Export it with the BT.709 or the BT.2020 non-constant-luminance matrix.',
      },
    );
  }
  const sideData = [...stream.side_data_list, ...frame.side_data_list];
  const colour: ColourSpace = {
    primaries,
    transfer: tag('color_transfer') ?? BT709.transfer,
    matrix,
    range: model === 'yuv' ? range : 'limited',
    ...staticHdrMetadata(sideData),
  };
  return {
    displayAspect: displayAspect(stream),
    rate: ratioValue(stream.avg_frame_rate) ?? ratioValue(stream.r_frame_rate) ?? 25,
    model,
    hasAlpha: /^(yuva|ayuv|ya\d|pal|gbrap|rgba|bgra|argb|abgr)/.test(name),
    range,
    firstField: firstField(stream, frame),
    pixelFormat: pixelFormatOf(chromaOf(name, model), depthOf(name, colour)),
    colour,
    dynamicHdr: dynamicHdrKinds(sideData),
  };
}
