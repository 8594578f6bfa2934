import { join } from 'node:path';
import { type Clip, counted, invalidOption, type JobControls, type Notice, rateNumber } from '@wave-mezzanine/core';
import { askTool, listFeatures, locateTool, refuseInputs, requireFeatures } from '@wave-mezzanine/media';
import type { Tile } from '../layout/layout.js';
import { requireLevel } from '../merge/extractors.js';
import { noteProfile } from '../merge/levels.js';
import { SEGMENT_NAMES } from '../mux/dash.js';
import { openMp4 } from '../mux/mp4-input.js';
import { type TiledOmaf, writeTiled } from '../mux/write-tiled.js';
import { depthOf } from '../stages/cut.js';
import { spherePattern } from '../stages/sphere-pattern.js';
import { codedTiles } from './coded-tiles.js';
import { encodeSound } from './encode-sound.js';
import { encodeTiles } from './encode-tiles.js';
import { encoderOf, type EncoderPlan } from './encoder-arguments.js';
import { rawSource } from './raw-source.js';
import {
  blockSizeOf,
  layoutFor,
  parseTileOptions,
  refuseOptions,
  type TileOptions,
  type TileSettings,
  type TilingOptions,
} from './tile-options.js';
import { fileSource, sourceSizeFor, tileFormatFor, type TileSource } from './tile-source.js';
import { blursCode, holdsCode, SMALLEST_CODE } from './tile-annotations.js';
import { withWorkFolder } from './work-folder.js';

/** Every tile's branch hears of the source's notices. */
function withEachNoticeOnce({ signal, onProgress, onNotice }: JobControls): JobControls {
  const given = new Set<string>();
  const once = (notice: Notice): void => {
    if (given.size < given.add(notice.message).size) onNotice?.(notice);
  };
  return { signal, onProgress, onNotice: once };
}

async function planFor({ clip, layout }: TileSource, settings: TileSettings, job: JobControls): Promise<EncoderPlan> {
  const { motion, qp: qps, annotations } = settings;
  const { frameRate, colour, pixelFormat: given } = clip.format;
  const [merge, blockSize] = [layout.merges[0]!, blockSizeOf(layout)!];
  noteProfile(merge, requireLevel(merge, rateNumber(frameRate)), blockSize, job);
  if (motion === 'constrained' && blockSize < 64)
    throw invalidOption('the tile size', "one that makes every tile's sides multiples of 64", settings.tileSize);
  const pixelFormat = await tileFormatFor(given, settings);
  const note = (isSo: boolean, code: string, message: string): void =>
    isSo ? job.onNotice?.({ code, message }) : undefined;
  const bare = layout.tiles.filter((tile: Tile): boolean => !holdsCode(layout, tile)).length;
  note(
    annotations && bare > 0,
    'QR_TOO_SMALL',
    `A QR code needs ${SMALLEST_CODE} pixels, so ${counted(bare, 'tile')} will have no code and no flash.`,
  );
  const qp = qps.at(-1)!;
  note(
    annotations && layout.tiles.some((tile: Tile): boolean => holdsCode(layout, tile) && blursCode({ tile, qp })),
    'QR_TOO_SMALL',
    `At QP ${qp}, the codes of the smallest tiles may not be readable.`,
  );
  note(motion === 'constrained', 'UNTESTED', 'Constrained motion has not been tested with libkvazaar.');
  note(
    depthOf(pixelFormat) < depthOf(given),
    'PIXEL_FORMAT_CONVERTED',
    `The tiles have ${depthOf(pixelFormat)} bits, and the source has ${depthOf(given)}.`,
  );
  const { segmentFrames = Math.round(rateNumber(frameRate)) } = settings;
  const hasRegions = (await listFeatures(locateTool('ffmpeg').path, 'filters')).has('addroi');
  return { motion, qps, segmentFrames, blockSize, pixelFormat, colour, hasRegions };
}

async function tileFrom(
  open: (settings: TileSettings) => TileSource | Promise<TileSource>,
  folder: string,
  options: TileOptions,
): Promise<TiledOmaf> {
  const [settings, controls] = [parseTileOptions(options), withEachNoticeOnce(options)];
  if (typeof folder !== 'string' || folder === '') throw invalidOption('the folder', 'a path', folder);
  await requireFeatures('encoders', [encoderOf(settings.motion)]);
  const source = await open(settings);
  const plan = await planFor(source, settings, controls);
  const { name, annotations } = settings;
  const [mpd, mp4] = [join(folder, `${name}.mpd`), join(folder, `${name}.mp4`)];
  const inputs = source.files;
  await refuseInputs([mpd, mp4], inputs);
  const encoderVersion = await askTool(locateTool('ffmpeg').path, '-version');
  const job = source.identity && [source.identity, source.clip.format, { ...settings, jobs: 0 }, encoderVersion];
  return withWorkFolder(join(folder, `.${name}.work`), job, async (work: string): Promise<TiledOmaf> => {
    const encoding = { ...plan, frameRate: source.clip.format.frameRate, folder: work };
    await encodeTiles(source, settings, encoding, controls);
    const soundFile = await encodeSound(source, annotations, work, controls);
    const content = await codedTiles(source, encoding);
    const sound = soundFile === undefined ? undefined : (await openMp4(soundFile, controls.signal)).sounds[0];
    return writeTiled(content, { mpd, mp4, name, segmentNames: SEGMENT_NAMES, sound, inputs }, controls);
  });
}

function clipSource(clip: Clip, settings: TileSettings): TileSource {
  if (typeof clip?.excerpt !== 'function') throw invalidOption('the source', "a file's path or a clip", clip);
  refuseOptions(settings, 'a clip', 'duration', 'frameRate', 'seek', 'size', 'pixelFormat');
  const layout = layoutFor(settings, settings.stereo ?? 'mono');
  return { clip, layout, openSound: (): Promise<Clip> => Promise.resolve(clip), files: [], identity: undefined };
}

/**
 * Makes viewport-dependent OMAF from an equirectangular file or clip: DASH and one MP4 file, in `folder`. Merged
 * pictures are decoded and compared with their tiles first. A job on a file that was stopped resumes when it is run
 * again. Progress counts the frames twice: as they are encoded, and as they are checked.
 *
 * @example
 * await tileOmaf('sphere.mp4', 'out', { layout: 'cubemap', qp: [26, 34] });
 */
export function tileOmaf(source: string | Clip, folder: string, options: TileOptions = {}): Promise<TiledOmaf> {
  const open = (settings: TileSettings): TileSource | Promise<TileSource> => {
    if (typeof source !== 'string') return clipSource(source, settings);
    return settings.size ? rawSource(source, settings.size, settings) : fileSource(source, settings, options.signal);
  };
  return tileFrom(open, folder, options);
}

/**
 * As `tileOmaf`, from the generated 360° pattern. By default it is 2 s long at 15 fps, and a cube map's tiles are 512
 * pixels wide.
 */
export function demoOmaf(folder: string, options: TilingOptions = {}): Promise<TiledOmaf> {
  const open = (settings: TileSettings): TileSource => {
    const { stereo = 'mono', duration = 2, frameRate = 15 } = settings;
    const layout = layoutFor(settings, stereo);
    const clip = spherePattern({ resolution: sourceSizeFor(layout), stereo, duration, frameRate });
    return { clip, layout, openSound: undefined, files: [], identity: 'pattern' };
  };
  const isCube = (options.layout ?? 'cubemap') === 'cubemap';
  return tileFrom(open, folder, { ...options, tileSize: options.tileSize ?? (isCube ? 512 : undefined) });
}
