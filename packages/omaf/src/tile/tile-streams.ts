import { isVideoFrame, type MediaItem, type PixelFormat, type Size, type Stage } from '@wave-mezzanine/core';
import { filter, type Observable, share } from 'rxjs';
import type { Rectangle } from '../format/packing.js';
import type { Tile } from '../layout/layout.js';
import { cut } from '../stages/cut.js';
import { graticule } from '../stages/graticule.js';
import { toCubeMap } from '../stages/projections.js';
import { eyesIn } from '../stereo.js';
import { annotationsOf } from './tile-annotations.js';
import type { TileSettings } from './tile-options.js';
import type { TileSource } from './tile-source.js';

type Stream = Observable<MediaItem>;

/** One tile at one QP. */
export interface TileJob {
  readonly tile: Tile;
  readonly qp: number;
}

/** Each eye's cube map. */
function cubesOf(source: Stream, { clip, layout }: TileSource): Stream[] {
  const { pixelFormat } = clip.format;
  const faceSize = eyesIn(layout.projected, layout.stereo)[0]!.height / 2;
  return eyesIn(clip.format, layout.stereo).map((window: Rectangle): Stream => {
    const resolution = { width: window.width + (window.width % 2), height: window.height + (window.height % 2) };
    const view = layout.stereo ? cut(source, { window, within: clip.format, resolution, pixelFormat }) : source;
    return toCubeMap(view, { faceSize }).pipe(share());
  });
}

/** The frames of each job, from `first` on. They share one run of the source, so must be read side by side. */
export function tileStreams(
  source: TileSource,
  jobs: readonly TileJob[],
  first: number,
  { annotations, guardFill }: TileSettings,
  pixelFormat: PixelFormat,
): Stream[] {
  const { clip, layout } = source;
  const { stereo, projected, guardBand } = layout;
  const frames = clip.excerpt(first, clip.format.frameCount - first).pipe(filter(isVideoFrame));
  const shared = (annotations ? frames.pipe(graticule({ stereo })) : frames).pipe(share());
  const cubes = layout.projection === 'cubemap' ? cubesOf(shared, source) : undefined;
  return jobs.map((job: TileJob): Stream => {
    const { tile } = job;
    const within = cubes ? eyesIn(projected, stereo)[tile.eye]! : { ...projected, left: 0, top: 0 };
    const window = { ...tile.projected, left: tile.projected.left - within.left, top: tile.projected.top - within.top };
    const resolution: Size = { width: tile.width, height: tile.height };
    const plain = cut(cubes?.[tile.eye] ?? shared, { window, within, resolution, pixelFormat, guardBand, guardFill });
    const stages = annotations ? annotationsOf(layout, job) : [];
    return stages.reduce((stream: Stream, stage: Stage): Stream => stream.pipe(stage), plain);
  });
}
