import { dirname, isAbsolute, join, sep } from 'node:path';
import { describeValue, type JobControls, MezzanineError, parseOptions, z } from '@wave-mezzanine/core';
import type { Sample } from '@wave-mezzanine/isobmff';
import { readTextFile, statInput } from '@wave-mezzanine/media';
import { tileCoding } from '../merge/coding.js';
import type { PictureTime, TiledContent, TileSegment, TileStream } from '../merge/tiled-content.js';
import { durationOf } from '../mux/mp4-file.js';
import { type Mp4Input, naming, startDelay, syncRuns, openMp4 } from '../mux/mp4-input.js';
import { isAac } from '../mux/sound.js';
import { type TiledOmaf, writeTiled } from '../mux/write-tiled.js';
import { type Configuration, CONFIGURATION_LIMITS, type ConfiguredInput, parseConfiguration } from './configuration.js';
import { matchLayout, type TileOrigin } from './match-layout.js';
import { type TiledInput, tiledInput } from './tiled-input.js';

/** Options of `packageOmaf`. */
export interface PackageOmafOptions extends JobControls {
  /** Where the outputs' names start from. Default: the configuration's folder, as for the inputs. */
  readonly folder?: string | undefined;
}

const REMEDY =
  'Encode every input with the same settings, a closed GOP, and motion that stays inside each tile. Qualities of one ' +
  "resolution must carry their QP in the blocks. Kvazaar's options are --slices tiles --mv-constraint frametilemargin " +
  '--no-open-gop --set-qp-in-cu.';

const isSync = (sample: Sample): boolean => sample.isSync;

/** The pictures to package, which go on to the end of the group that holds the last one wanted. */
function samplesOf(inputs: readonly TiledInput[], wanted: number = Infinity): readonly Sample[] {
  const [first, ...others] = inputs;
  const { samples, track } = first!.video;
  const end = samples.findIndex((sample: Sample, index: number): boolean => index >= wanted && sample.isSync);
  const taken = end < 0 ? samples : samples.slice(0, end);
  for (const { video, path } of others) {
    const agrees = ({ isSync, duration }: Sample, index: number): boolean =>
      video.samples[index]?.isSync === isSync &&
      Math.abs(video.samples[index].duration / video.track.timescale - duration / track.timescale) < 0.002;
    const next = video.samples[taken.length];
    if (taken.every(agrees) && (next === undefined || (end >= 0 && next.isSync))) continue;
    throw new MezzanineError(
      'SOURCE_UNSUPPORTED',
      `"${path}" and "${first!.path}" differ in their length, their frame rate or their key frames.`,
    );
  }
  return taken;
}

function contentOf(configuration: Configuration, inputs: readonly TiledInput[]): TiledContent {
  const { layout, origins } = matchLayout(configuration, inputs);
  const streams = origins.map(({ tile, input, cell }: TileOrigin): TileStream => ({
    tile,
    name: input.name,
    ranking: input.quality,
    coding: tileCoding(input.coding, cell),
  }));
  const [samples, { video }] = [samplesOf(inputs, configuration.frameCount), inputs[0]!];
  const delay = startDelay(video);
  const isFull = (run: readonly Sample[]): boolean => run.filter(isSync).length >= configuration.groupsInSegment;

  async function* segments(): AsyncGenerator<TileSegment> {
    let next = 0;
    for (const run of syncRuns(samples, isFull)) {
      const slices = new Map(streams.map((stream: TileStream): [TileStream, Uint8Array[]] => [stream, []]));
      for (const input of inputs) {
        for (const sample of input.video.samples.slice(next, next + run.length)) {
          const split = await naming(input.path, (): ReturnType<TiledInput['split']> => input.split(sample));
          for (const [index, origin] of origins.entries())
            if (origin.input === input) slices.get(streams[index]!)!.push(split.get(origin.cell)!);
        }
      }
      next += run.length;
      const timeOf = (one: Sample): PictureTime => ({ ...one, compositionOffset: one.compositionOffset - delay });
      yield { slices, times: run.map(timeOf) };
    }
  }
  const length = { timescale: video.track.timescale, frameCount: samples.length, duration: durationOf(samples) };
  return { layout, streams, ...length, segments: segments(), remedy: REMEDY };
}

async function readConfiguration(path: string): Promise<Configuration> {
  const { size } = await statInput(path, 'configuration');
  if (size > CONFIGURATION_LIMITS.bytes) {
    const message = `The configuration "${path}" has ${size} bytes, and the limit is ${CONFIGURATION_LIMITS.bytes}.`;
    throw new MezzanineError('LIMIT_EXCEEDED', message);
  }
  return parseConfiguration(await readTextFile(path, 'configuration'), path);
}

/** A configuration that was written on Windows parts its folders with backslashes. */
function pathFrom(folder: string, written: string): string {
  const path = written.replaceAll('\\', sep);
  return isAbsolute(path) ? path : join(folder, path);
}

/**
 * Makes viewport-dependent OMAF from MP4 files whose HEVC is already tiled, as a configuration file of Nokia's OMAF
 * Creator describes them. Nothing is encoded. Merged pictures are decoded and compared with their tiles first.
 *
 * @example
 * await packageOmaf('config.json', { folder: 'out' });
 */
export async function packageOmaf(path: string, options: PackageOmafOptions = {}): Promise<TiledOmaf> {
  const { folder = dirname(path) } = parseOptions('package', z.object({ folder: z.string().optional() }), options);
  const configuration = await readConfiguration(path);
  const { ignored, name, segmentNames, frameCount } = configuration;
  const note = (code: string, message: string): void => options.onNotice?.({ code, message });
  if (ignored.length > 0)
    note('KEYS_IGNORED', `These keys are not used: ${ignored.slice(0, 10).map(describeValue).join(', ')}.`);
  const paths = configuration.inputs.map(({ filename }: ConfiguredInput): string => pathFrom(dirname(path), filename));
  const [files, inputs] = [[] as Mp4Input[], [] as TiledInput[]];
  for (const [index, configured] of configuration.inputs.entries()) {
    const file = await openMp4(paths[index]!, options.signal);
    files.push(file);
    inputs.push(await naming(file.path, (): Promise<TiledInput> => tiledInput(configured, file)));
  }
  const content = contentOf(configuration, inputs);
  if (frameCount !== undefined && frameCount !== content.frameCount)
    note('FRAME_COUNT_CHANGED', `The inputs can end only where a GOP does, so ${content.frameCount} frames are taken.`);
  const sounds = files.flatMap((file: Mp4Input): Mp4Input['sounds'] => file.sounds);
  const sound = sounds.find(isAac);
  if (!sound && sounds.length > 0) note('SOUND_DROPPED', 'The sound is not AAC, so it is left out.');
  const [mpd, mp4] = [configuration.mpd, configuration.mp4].map(
    (output: string | undefined): string | undefined => output && pathFrom(folder, output),
  );
  return writeTiled(content, { mpd, mp4, name, segmentNames, sound, inputs: [path, ...paths] }, options);
}
