import { basename, extname } from 'node:path';
import { invalidOption, type JobControls, MezzanineError, parseOptions, throwIfAborted, z } from '@wave-mezzanine/core';
import { type HevcSps, required, type Sample, type SampleData } from '@wave-mezzanine/isobmff';
import { audioStreams, mainVideoStream, probeFile } from '@wave-mezzanine/media';
import { findStereo } from '../find-stereo.js';
import type { Signalling } from '../format/signalling.js';
import { levelText, OMAF_LEVEL } from '../merge/levels.js';
import { durationOf } from '../mux/mp4-file.js';
import { type InputTrack, naming, syncRuns, openMp4 } from '../mux/mp4-input.js';
import { Sound } from '../mux/sound.js';
import { type StagedFiles, writeWithSegments } from '../mux/staged-files.js';
import { packingOf, type StereoMode, stereoSchema } from '../stereo.js';
import { asHevcMp4, isHevc, isReady } from './as-hevc-mp4.js';
import { type LabelledVideo, labelVideo } from './labelled-video.js';
import { dashSink, fileSink, type Sink, type Tracks } from './sinks.js';

/** Options of `labelOmaf`. */
export interface LabelOmafOptions extends JobControls {
  /** Default: what the file's metadata or name says, or else `mono`. */
  readonly stereo?: StereoMode | undefined;
}

/** Viewport-independent content that has been written. */
export interface LabelledOmaf {
  /** The MP4 file or the DASH manifest. */
  readonly path: string;
  /** The picture's width. */
  readonly width: number;
  /** The picture's height. */
  readonly height: number;
  /** How many frames it has. */
  readonly frames: number;
  /** How it is labelled. */
  readonly stereo: StereoMode;
  /** Whether the picture had to be encoded, because it was not HEVC. */
  readonly encoded: boolean;
}

/** A segment ends at the first key frame after about a second. */
const SHORTEST_SEGMENT_SECONDS = 0.95;

async function copySamples(
  { input, video, sounds }: Tracks,
  sink: Sink,
  path: string,
  job: JobControls,
): Promise<void> {
  const { timescale } = video.track;
  const runs = syncRuns(
    input.samples,
    (run: readonly Sample[]): boolean => durationOf(run) >= SHORTEST_SEGMENT_SECONDS * timescale,
  );
  let [frames, time] = [0, 0];
  for (const run of runs) {
    throwIfAborted(job.signal);
    time += durationOf(run);
    const end = run === runs.at(-1) ? Infinity : time / timescale;
    const samples: SampleData[][] = [[]];
    await naming(path, async (): Promise<void> => {
      for (const sample of run) samples[0]!.push(await video.read(sample));
      for (const sound of sounds) samples.push(await sound.until(end));
    });
    await sink.add(samples);
    job.onProgress?.({ frames: (frames += run.length), totalFrames: input.samples.length });
  }
  await sink.end?.();
}

function noteProfile({ general, chromaFormat, lumaDepthMinus8 }: HevcSps, { onNotice }: JobControls): void {
  if (chromaFormat === 1 && lumaDepthMinus8 <= 2 && general.level <= OMAF_LEVEL) return;
  const has = `${['4:0:0', '4:2:0', '4:2:2', '4:4:4'][chromaFormat]} at ${8 + lumaDepthMinus8} bits and level ${levelText(general.level)}`;
  const message = `OMAF's HEVC profile has 4:2:0 up to 10 bits and level 5.1. The video has ${has}, so a device may refuse it.`;
  onNotice?.({ code: 'OUTSIDE_OMAF_PROFILE', message });
}

/**
 * Marks an equirectangular video as OMAF's viewport-independent profile. `output` is an `.mp4` file, or an `.mpd` with
 * its segments beside it. HEVC and AAC are copied, and anything else is encoded first.
 *
 * @example
 * await labelOmaf('sphere_TB.mp4', 'out/sphere.mpd');
 */
export async function labelOmaf(path: string, output: string, options: LabelOmafOptions = {}): Promise<LabelledOmaf> {
  const given = parseOptions('label', z.object({ stereo: stereoSchema.optional() }), options);
  const extension = extname(output);
  if (!/^\.(mp4|mpd)$/i.test(extension)) throw invalidOption('the output', 'a name that ends in .mp4 or .mpd', output);
  const file = await probeFile(path, 'input', options.signal);
  const probed = { path, file, video: mainVideoStream(file, path), sounds: audioStreams(file) };
  if (
    isHevc(probed) &&
    probed.video.side_data_list.some((entry: Record<string, unknown>): boolean => Boolean(entry['rotation']))
  ) {
    throw new MezzanineError('SOURCE_UNSUPPORTED', `"${path}" is stored turned, and OMAF's picture must be upright.`, {
      remedy: 'Encode it upright first, or use "omaf tile".',
    });
  }
  const stereo = findStereo(path, probed.video, given.stereo);
  const signalling: Signalling = { projection: 'equirectangular', stereo: packingOf(stereo) };

  const write = async ([partial]: readonly string[], files: StagedFiles): Promise<LabelledOmaf> => {
    if (!isReady(probed)) await asHevcMp4(probed, files.scratch, options);
    const mp4 = await openMp4(isReady(probed) ? path : files.scratch, options.signal);
    const input = await naming(path, (): InputTrack => required(mp4.video, 'picture in its video track'));
    const video = await naming(path, (): Promise<LabelledVideo> => labelVideo(input, signalling));
    noteProfile(video.sps, options);
    const sounds = mp4.sounds.map((sound: InputTrack, at: number): Sound => new Sound(sound, at + 2));
    const tracks = { input, video, sounds, signalling };
    const sink = await (/4$/.test(extension)
      ? fileSink(tracks, partial!)
      : dashSink(tracks, partial!, basename(output, extension), files));
    await copySamples(tracks, sink, path, options);
    const [width, height] = [video.track.width!, video.track.height!];
    return { path: output, width, height, frames: input.samples.length, stereo, encoded: !isHevc(probed) };
  };
  return writeWithSegments([output], { inputs: [path], signal: options.signal }, write);
}
