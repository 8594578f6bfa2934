import { least, toMezzanineError } from '@wave-mezzanine/core';
import {
  type Box,
  type ByteSource,
  describeSampleEntry,
  type Edit,
  type Movie,
  readMovie,
  readRange,
  readSamples,
  type Sample,
  type SampleData,
  type SampleDescription,
  type Track,
  unsupported,
} from '@wave-mezzanine/isobmff';
import { fileSource } from '../check/local-content.js';

/** An edit, with its duration in seconds so that it suits any movie. */
export interface TimedEdit {
  readonly seconds: number;
  readonly mediaTime: number;
}

/** A track that is copied. Its samples stay on disk until they are read. */
export interface InputTrack {
  readonly track: Track;
  readonly entry: Box;
  readonly description: SampleDescription;
  readonly samples: readonly Sample[];
  readonly edits: readonly TimedEdit[];
  readonly read: (sample: Sample) => Promise<SampleData>;
}

export interface Mp4Input {
  readonly path: string;
  readonly video: InputTrack | undefined;
  readonly sounds: readonly InputTrack[];
}

/** Puts the file's name before the faults of its format. */
export async function naming<Result>(path: string, work: () => Result | Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    throw toMezzanineError(error, 'INPUT_UNREADABLE', `"${path}"`);
  }
}

async function inputTrack(source: ByteSource, movie: Movie, track: Track): Promise<InputTrack> {
  const entry = track.sampleEntries[0]!;
  const description = describeSampleEntry(entry, track.handler);
  if (description.protection) throw unsupported(`Track ${track.id} is encrypted.`);
  const samples: Sample[] = [];
  for await (const sample of readSamples(source, movie, track)) {
    if (sample.descriptionIndex > 1) throw unsupported(`Track ${track.id} changes its format part of the way through.`);
    samples.push(sample);
  }
  const edits = track.edits.map(({ duration, mediaTime }: Edit): TimedEdit => ({
    seconds: duration / (movie.timescale || 1),
    mediaTime,
  }));
  const read = async (sample: Sample): Promise<SampleData> => ({ ...sample, data: await readRange(source, sample) });
  return { track, entry, description, samples, edits, read };
}

/** Reads the first video track and the sound tracks of an MP4 or MOV file. */
export async function openMp4(path: string, signal: AbortSignal | undefined): Promise<Mp4Input> {
  const source = await fileSource(path, 'input', signal);
  return naming(path, async (): Promise<Mp4Input> => {
    const movie = await readMovie(source);
    const tracksOf = async (handler: string, most?: number): Promise<InputTrack[]> => {
      const tracks: InputTrack[] = [];
      for (const track of movie.tracks.filter((one: Track): boolean => one.handler === handler).slice(0, most))
        tracks.push(await inputTrack(source, movie, track));
      return tracks.filter(({ samples }: InputTrack): boolean => samples.length > 0);
    };
    return { path, video: (await tracksOf('vide', 1))[0], sounds: await tracksOf('soun') };
  });
}

/** How long after the first sample is decoded the first picture is shown, in the track's timescale. */
export function startDelay({ samples }: InputTrack): number {
  const times = samples.map(({ decodeTime, compositionOffset }: Sample): number => decodeTime + compositionOffset);
  return least(times) - samples[0]!.decodeTime;
}

/** Cuts samples into runs that each start with a sync sample, and go on until `isFull`. */
export function syncRuns(samples: readonly Sample[], isFull: (run: readonly Sample[]) => boolean): Sample[][] {
  const runs: Sample[][] = [];
  for (const sample of samples) {
    if (runs.length === 0 || (sample.isSync && isFull(runs.at(-1)!))) runs.push([]);
    runs.at(-1)!.push(sample);
  }
  return runs;
}
