import { writeFile } from 'node:fs/promises';
import { total } from '@wave-mezzanine/core';
import type { Sample, SampleData, XmlElement } from '@wave-mezzanine/isobmff';
import { OMAF_BRANDS } from '../format/boxes.js';
import type { Signalling } from '../format/signalling.js';
import { DashStream, frameRateText, mpdOf, SEGMENT_NAMES, videoSet } from '../mux/dash.js';
import { durationOf, Mp4File } from '../mux/mp4-file.js';
import type { InputTrack, TimedEdit } from '../mux/mp4-input.js';
import type { Sound } from '../mux/sound.js';
import type { StagedFiles } from '../mux/staged-files.js';
import type { OutputTrack } from '../mux/tracks.js';
import type { LabelledVideo } from './labelled-video.js';

const BRAND = OMAF_BRANDS.viewportIndependent;

/** Takes the samples of the video, and then those of each sound. */
export interface Sink {
  add(samples: readonly (readonly SampleData[])[]): Promise<void>;
  end?(): Promise<void>;
}

export interface Tracks {
  readonly input: InputTrack;
  readonly video: LabelledVideo;
  readonly sounds: readonly Sound[];
  readonly signalling: Signalling;
}

export async function fileSink({ input, video, sounds }: Tracks, path: string): Promise<Sink> {
  const tracks = [video, ...sounds].map(({ track }: { track: OutputTrack }): OutputTrack => track);
  const file = await Mp4File.start(path, tracks, BRAND, durationOf(input.samples));
  const withId = (run: readonly SampleData[], at: number): [number, readonly SampleData[]] => [tracks[at]!.id, run];
  return {
    add: (samples: readonly (readonly SampleData[])[]): Promise<void> => file.add(new Map(samples.map(withId))),
  };
}

export async function dashSink(tracks: Tracks, path: string, name: string, files: StagedFiles): Promise<Sink> {
  const { input, video, sounds, signalling } = tracks;
  const { track } = video;
  const pictures = new DashStream(files, track, SEGMENT_NAMES.video, name);
  const heard = sounds.map(
    (sound: Sound, at: number): DashStream =>
      new DashStream(files, sound.track, SEGMENT_NAMES.audio, at === 0 ? name : `${name}.${at + 1}`),
  );
  await pictures.start([BRAND]);
  for (const stream of heard) await stream.start([]);
  const duration = durationOf(input.samples);
  const seconds = total(track.edits!.map((edit: TimedEdit): number => edit.seconds)) || duration / track.timescale;
  // In an open group, pictures that come after a key frame are shown before it, and need the group before.
  const isOpen = input.samples.some(({ isSync, decodeTime, compositionOffset }: Sample, at: number): boolean => {
    const next = input.samples[at + 1];
    return isSync && next !== undefined && next.decodeTime + next.compositionOffset < decodeTime + compositionOffset;
  });
  return {
    async add(samples: readonly (readonly SampleData[])[]): Promise<void> {
      for (const [at, stream] of [pictures, ...heard].entries()) await stream.add(samples[at]!);
    },
    end(): Promise<void> {
      const frameRate = frameRateText(input.samples.length, duration, track.timescale);
      const representation = pictures.representation('1', seconds, { frameRate, startWithSAP: isOpen ? 3 : 1 });
      const sets = sounds.map((sound: Sound, at: number): XmlElement => sound.adaptationSet(heard[at]!, seconds));
      sets.unshift(videoSet(track, BRAND, signalling, [representation]));
      return writeFile(path, mpdOf(signalling, seconds, pictures.longestSeconds, sets));
    },
  };
}
