import { writeFile } from 'node:fs/promises';
import { type JobControls, rounded, throwIfAborted } from '@wave-mezzanine/core';
import { hevcBlockSize, joinSample, type SampleData } from '@wave-mezzanine/isobmff';
import { type Merge, mergedSize, type Tile } from '../layout/layout.js';
import { checkMerges } from '../merge/check-merges.js';
import type { Coding } from '../merge/coding.js';
import { extractorSamples, readPictures, sharedCoding } from '../merge/extractors.js';
import { noteProfile } from '../merge/levels.js';
import { streamsOf, type TiledContent, type TileStream } from '../merge/tiled-content.js';
import { durationOf, Mp4File } from './mp4-file.js';
import type { InputTrack } from './mp4-input.js';
import { Sound } from './sound.js';
import { type StagedFiles, writeWithSegments } from './staged-files.js';
import { type DashNaming, TiledDash } from './tiled-dash.js';
import { extractorTrack, TILED_BRAND, tileTrack } from './tiled-tracks.js';
import type { OutputTrack } from './tracks.js';

/** Viewport-dependent content that has been written and checked. */
export interface TiledOmaf {
  /** The DASH manifest, if one was written. */
  readonly mpd: string | undefined;
  /** The file that holds every extractor and the best quality of every tile, if one was written. */
  readonly mp4: string | undefined;
  /** The width of a merged picture. */
  readonly width: number;
  /** The height of a merged picture. */
  readonly height: number;
  /** How many frames each track has. */
  readonly frames: number;
  /** How many tile tracks there are. */
  readonly tiles: number;
  /** The numbers of the extractor tracks. */
  readonly extractors: readonly number[];
  /** How long it took to decode merged pictures and compare them with their tiles. */
  readonly checkSeconds: number;
}

export interface TiledOutputs extends DashNaming {
  readonly mpd: string | undefined;
  /** In the MPD's folder, if there are both. */
  readonly mp4: string | undefined;
  readonly sound: InputTrack | undefined;
  readonly inputs: readonly string[];
}

interface Writers {
  readonly dash: TiledDash | undefined;
  readonly file: Mp4File | undefined;
  readonly sound: Sound | undefined;
}

const bestOfEach = (content: TiledContent): TileStream[] =>
  content.layout.tiles.map((tile: Tile): TileStream => streamsOf(content, tile)[0]!);

/** Gives the seconds that the check took. */
async function writeSegments(
  content: TiledContent,
  coding: Coding,
  { dash, file, sound }: Writers,
  { signal, onProgress }: JobControls,
): Promise<number> {
  const { layout, streams, timescale, frameCount } = content;
  const hasChoice = streams.length > layout.tiles.length;
  let [index, frames, time, checkTime] = [0, 0, 0, 0];
  for await (const segment of content.segments) {
    throwIfAborted(signal);
    const pictures = readPictures(content, coding, segment);
    const extractorsFor = (anyQuality: boolean): Map<Merge, Uint8Array[]> =>
      new Map(
        layout.merges.map((merge: Merge): [Merge, Uint8Array[]] => [
          merge,
          extractorSamples(merge, coding, pictures, anyQuality),
        ]),
      );
    const samples = extractorsFor(hasChoice);
    checkTime -= performance.now();
    await checkMerges(content, { ...segment, index: index++, firstFrame: frames + 1, coding, samples }, signal);
    checkTime += performance.now();

    const timed = (data: Uint8Array, picture: number): SampleData => ({ ...segment.times[picture]!, data });
    const ofTile = (stream: TileStream): SampleData[] =>
      segment.slices.get(stream)!.map((nal: Uint8Array, at: number): SampleData => timed(joinSample([nal]), at));
    time += durationOf(segment.times);
    const heard = (await sound?.until(time / timescale)) ?? [];
    await dash?.add((of: TileStream | Merge): SampleData[] =>
      'rows' in of ? samples.get(of)!.map(timed) : ofTile(of),
    );
    await dash?.soundStream?.add(heard);
    if (file) {
      const tracks = new Map<number, SampleData[]>();
      for (const stream of bestOfEach(content)) tracks.set(stream.tile.id, ofTile(stream));
      for (const [merge, exact] of hasChoice ? extractorsFor(false) : samples) tracks.set(merge.id, exact.map(timed));
      if (sound) tracks.set(sound.track.id, heard);
      await file.add(tracks);
    }
    frames += segment.times.length;
    onProgress?.({ frames, totalFrames: frameCount });
  }
  return checkTime / 1000;
}

/** Adds extractors to coded tiles, checks them a segment at a time, and writes DASH, one MP4 file, or both. */
export function writeTiled(content: TiledContent, outputs: TiledOutputs, controls: JobControls): Promise<TiledOmaf> {
  const [{ layout, frameCount, duration }, { mpd, mp4, inputs }] = [content, outputs];
  const { tiles, merges } = layout;
  const coding = sharedCoding(content);
  noteProfile(merges[0]!, coding.sps.general.level, hevcBlockSize(coding.sps), controls);
  const write = async (partials: readonly string[], files: StagedFiles): Promise<TiledOmaf> => {
    const sound = outputs.sound && new Sound(outputs.sound, tiles.length + merges.length + 1);
    const tracks = [
      ...bestOfEach(content).map((stream: TileStream): OutputTrack => tileTrack(content, stream)),
      ...merges.map((merge: Merge): OutputTrack => extractorTrack(content, merge, coding)),
      ...(sound ? [sound.track] : []),
    ];
    const file = mp4 === undefined ? undefined : await Mp4File.start(partials.at(-1)!, tracks, TILED_BRAND, duration);
    const dash = mpd === undefined ? undefined : new TiledDash(content, coding, sound, files, outputs);
    await dash?.start();
    const checkSeconds = rounded(await writeSegments(content, coding, { dash, file, sound }, controls), 3);
    if (dash) await writeFile(partials[0]!, dash.mpd());
    const extractors = merges.map(({ id }: Merge): number => id);
    return { mpd, mp4, ...mergedSize(merges[0]!), frames: frameCount, tiles: tiles.length, extractors, checkSeconds };
  };
  const paths = [mpd, mp4].filter((path: string | undefined): path is string => path !== undefined);
  return writeWithSegments(paths as [string, ...string[]], { inputs, signal: controls.signal }, write);
}
