import type { Size } from '@wave-mezzanine/core';
import { inputArguments, pictureEstimateOf, type ProbedStream, type SourceInfo } from '@wave-mezzanine/media';

/** How stored pictures are cropped and turned upright. Versions of FFmpeg differ in that, so it is not left to them. */
export interface Upright {
  readonly stream: ProbedStream;
  readonly filters: readonly string[];
}

/** What it takes to decode a file's pictures. */
export interface VideoInput {
  readonly path: string;
  /** FFmpeg's options that open it. */
  readonly input: readonly string[];
  /** The picture, as FFmpeg names it. Default: the first. */
  readonly pictureStream?: string | undefined;
  /** The first sound track of the picture's programme. Default: the file's first. */
  readonly soundStream?: string | undefined;
  readonly upright?: Upright | undefined;
  /** Of the pictures as they are shown. */
  readonly size: Size;
  readonly displayAspect: number;
  /** About how many pictures there are, for showing progress. */
  readonly pictureEstimate: number;
}

/** The size of the mezzanine that a video shows, until a bit pattern tells. */
export function likelyContent({ size: { height }, displayAspect }: VideoInput): Size {
  return { width: Math.round(height * displayAspect), height };
}

export function videoInputOf(source: SourceInfo): VideoInput {
  const { path, video, audio, picture } = source;
  const { size, displayAspect, uprightFilters: filters } = picture;
  return {
    path,
    input: inputArguments(path),
    pictureStream: `0:${video.index}`,
    soundStream: audio[0] && `0:${audio[0].index}`,
    upright: filters.length > 0 ? { stream: video, filters } : undefined,
    size,
    displayAspect,
    pictureEstimate: pictureEstimateOf(source),
  };
}
