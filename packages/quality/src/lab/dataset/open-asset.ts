import type { Size } from '@wave-mezzanine/core';
import type { VideoOpener } from '../../score/pictures/open-video.js';
import { type PictureReader, RAW_RATE, type Side } from '../../score/pictures/picture-reader.js';
import type { Comparison } from '../../score/pictures/picture-source.js';
import type { Asset, AssetSide } from './assets.js';
import { parseGeometry } from './geometry.js';
import { atRate, withinFrames } from './retime.js';

export const ROLES = ['reference', 'distorted file'] as const;

/** Opens both files of an asset, and works out its crop and padding for their real sizes. Nothing is scored. */
export async function openAsset(asset: Asset, open: VideoOpener, signal: AbortSignal | undefined): Promise<Comparison> {
  const openSide = async (index: 0 | 1): Promise<Side & { size: Size }> => {
    const { path, raw, resampling, frames, rate, ...commands }: AssetSide = asset.sides[index];
    const video = await open(path, ROLES[index], raw, signal);
    let { size } = video;
    const filters: string[] = [];
    for (const kind of ['crop', 'pad'] as const) {
      if (commands[kind] === undefined) continue;
      const step = parseGeometry(kind, commands[kind], asset.place)(size);
      filters.push(step.filter);
      size = step.size;
    }
    const retime = (reader: PictureReader): PictureReader => {
      const kept = frames ? withinFrames(reader, frames) : reader;
      return rate ? atRate(kept, rate.to, video.source?.picture.rate ?? rate.ofRaw ?? RAW_RATE, !video.source) : kept;
    };
    return { video, size, resampling, reshape: filters.join(','), retime: frames || rate ? retime : undefined };
  };
  const sides = [await openSide(0), await openSide(1)] as const;
  const { pixelFormat, range } = sides[0].video;
  return { sides, target: { size: asset.size ?? sides[0].size, pixelFormat: asset.pixelFormat ?? pixelFormat, range } };
}
