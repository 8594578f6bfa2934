import { appendFile, writeFile } from 'node:fs/promises';
import { total } from '@wave-mezzanine/core';
import { type SampleData, type TrackSamples, writeFragment } from '@wave-mezzanine/isobmff';
import { headerOf, type OutputTrack } from './tracks.js';

export const durationOf = (samples: readonly Pick<SampleData, 'duration'>[]): number =>
  total(samples.map(({ duration }: Pick<SampleData, 'duration'>): number => duration));

/** One fragmented MP4 file that holds all its tracks. */
export class Mp4File {
  private readonly times = new Map<number, number>();
  private fragments = 0;

  private constructor(private readonly path: string) {}

  static async start(path: string, tracks: readonly OutputTrack[], brand: string, duration: number): Promise<Mp4File> {
    await writeFile(path, headerOf(tracks, [brand], duration));
    return new Mp4File(path);
  }

  /** Adds a fragment, with the next samples of these tracks. */
  async add(samplesByTrack: ReadonlyMap<number, readonly SampleData[]>): Promise<void> {
    const runs: TrackSamples[] = [];
    for (const [trackId, samples] of samplesByTrack) {
      const decodeTime = this.times.get(trackId) ?? 0;
      if (samples.length > 0) runs.push({ trackId, decodeTime, samples });
      this.times.set(trackId, decodeTime + durationOf(samples));
    }
    await appendFile(this.path, writeFragment(++this.fragments, runs));
  }
}
