import type { Size } from '@wave-mezzanine/core';
import type { ScoredVideo } from './open-video.js';
import { type PictureFormat, sameSize } from './picture-format.js';

/** A video, and how its pictures are shaped before they are compared. */
export interface Shaping {
  readonly video: ScoredVideo;
  /** FFmpeg's name for the way to scale. Default: bicubic. */
  readonly resampling?: 'bicubic' | 'bilinear' | 'lanczos' | undefined;
  /** Filters that go before the scaling. They are built from numbers, and hold none of a user's text. */
  readonly reshape?: string | undefined;
}

/** What both videos are brought to. */
export type Target = PictureFormat & Pick<ScoredVideo, 'range'>;

/** FFmpeg scales every picture to `size` with the options `scaling`, and then applies `filters`. */
export interface Conversion {
  readonly size: Size;
  readonly scaling: string;
  readonly filters: string;
}

/** Gives nothing for a raw file that can be read as it is. */
export function conversionOf(
  { video, resampling = 'bicubic', reshape }: Shaping,
  target: Target,
): Conversion | undefined {
  if (!video.source && !reshape && video.pixelFormat === target.pixelFormat && sameSize(video.size, target.size))
    return undefined;
  const scaling = [
    `:flags=${resampling}`,
    // A raw file is taken to have the other file's range.
    video.range && target.range ? `:out_range=${target.range === 'full' ? 'pc' : 'tv'}` : '',
    video.range === 'full' && !target.range ? ':out_range=pc' : '',
    video.source?.picture.model === 'rgb' ? ':out_color_matrix=bt709' : '',
  ].join('');
  const filters = [
    ...(reshape ? [reshape, `scale=${target.size.width}:${target.size.height}${scaling}`] : []),
    `format=${target.pixelFormat}`,
    ...(target.lumaOnly ? ['extractplanes=y'] : []),
  ];
  return { size: reshape ? video.size : target.size, scaling, filters: filters.join(',') };
}
