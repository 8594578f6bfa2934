import type { Size } from '@wave-mezzanine/core';
import { inputArguments, ratioValue, type SourceInfo } from '@wave-mezzanine/media';

/** What it takes to decode a file's pictures. */
export interface VideoInput {
  readonly path: string;
  /** FFmpeg's options that open it. */
  readonly input: readonly string[];
  /** Of the decoded pictures, which FFmpeg has turned upright. */
  readonly size: Size;
  readonly displayAspect: number;
  /** About how many pictures there are, for showing progress. */
  readonly pictureEstimate: number;
}

export function videoInputOf({ path, video, picture, timeline }: SourceInfo): VideoInput {
  const { width = 1, height = 1 } = video;
  const { displayAspect } = picture;
  const upright = Math.abs((width * (ratioValue(video.sample_aspect_ratio) ?? 1)) / height - displayAspect) < 1e-9;
  return {
    path,
    input: inputArguments(path),
    size: upright ? { width, height } : { width: height, height: width },
    displayAspect,
    pictureEstimate: Number(video.nb_frames) || Math.round(timeline.length.valueOf() * picture.rate),
  };
}
