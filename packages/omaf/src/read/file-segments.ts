import {
  type ByteSource,
  damaged,
  type Movie,
  readFragments,
  readSamples,
  type Sample,
  type Track,
} from '@wave-mezzanine/isobmff';
import { CONTENT_LIMITS, type Segment, type StoredSample } from './content.js';
import { checkSample } from './media-track.js';
import { checkLimit } from './storage.js';

/** Where every sample is a sync sample, as in sound, a segment is still this many seconds long. */
const SHORTEST_SEGMENT = 0.25;
const FIELDS = 6;

/** A track's samples as plain numbers, which take half the memory of objects. */
class SampleIndex {
  end = 0;
  private readonly runs: number[][] = [];

  constructor(readonly track: Track) {}

  add(sample: Sample): void {
    checkSample(sample, this.track);
    const { position, size, decodeTime, duration, compositionOffset, isSync } = sample;
    const run = this.runs.at(-1);
    const isDue = !run || (isSync && decodeTime - run[0]! >= SHORTEST_SEGMENT * this.track.timescale);
    if (isDue) this.runs.push([]);
    this.runs.at(-1)!.push(decodeTime, duration, position, size, compositionOffset, Number(isSync));
    this.end = decodeTime + duration;
  }

  segments(source: ByteSource): Segment[] {
    const { timescale } = this.track;
    return this.runs.map((run: readonly number[], index: number): Segment => {
      const sampleAt = (_: unknown, n: number): StoredSample => {
        const [decodeTime = 0, duration = 0, position = 0, size = 0, compositionOffset = 0, sync] = run.slice(
          FIELDS * n,
          FIELDS * (n + 1),
        );
        return {
          source,
          decodeTime,
          duration,
          position,
          size,
          compositionOffset,
          isSync: sync === 1,
          descriptionIndex: 1,
        };
      };
      return {
        start: (run[0]! - this.runs[0]![0]!) / timescale,
        duration: ((this.runs[index + 1]?.[0] ?? this.end) - run[0]!) / timescale,
        samples: (): Promise<StoredSample[]> => Promise.resolve(Array.from({ length: run.length / FIELDS }, sampleAt)),
      };
    });
  }
}

/** The segments of every track of a plain or a fragmented file, by track id, from one pass over it. */
export async function fileSegments(source: ByteSource, movie: Movie): Promise<Map<number, Segment[]>> {
  const [indexes, ends] = [new Map<number, SampleIndex>(), new Map<number, number>()];
  let count = 0;
  const add = (index: SampleIndex, sample: Sample): void => {
    checkLimit(++count, CONTENT_LIMITS.maxSamples, 'samples in the file');
    index.add(sample);
  };
  for (const track of movie.tracks) {
    if (indexes.has(track.id)) throw damaged(`Two tracks have the id ${track.id}.`);
    const index = new SampleIndex(track);
    // Without its defaults, a track is read from its tables alone.
    for await (const sample of readSamples(source, movie, { ...track, defaults: undefined })) add(index, sample);
    indexes.set(track.id, index);
    ends.set(track.id, index.end);
  }
  for await (const { tracks } of readFragments(source, movie, ends))
    for (const { trackId, samples } of tracks) for (const sample of samples) add(indexes.get(trackId)!, sample);
  return new Map(
    Array.from(indexes, ([id, index]: [number, SampleIndex]): [number, Segment[]] => [id, index.segments(source)]),
  );
}
