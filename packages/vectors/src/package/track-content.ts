import {
  type Box,
  type ByteSource,
  type Movie,
  readMovie,
  readRange,
  readSamples,
  type Sample,
  type SampleData,
} from '@wave-mezzanine/isobmff';

/** A clear track that is ready to be cut into fragments. Only one segment of it is in memory at a time. */
export interface TrackContent {
  readonly sampleEntry: Box;
  readonly segments: AsyncIterable<readonly SampleData[]>;
}

export type LoadedSample = Sample & { readonly data: Uint8Array };

export async function readOnlyTrack(source: ByteSource): Promise<{ movie: Movie; sampleEntry: Box }> {
  const movie = await readMovie(source);
  return { movie, sampleEntry: movie.tracks[0]!.sampleEntries[0]! };
}

/** The samples of a movie's one track with their bytes, so many at a time. */
export async function* samplesInGroups(
  source: ByteSource,
  movie: Movie,
  count: number,
): AsyncGenerator<LoadedSample[]> {
  let group: LoadedSample[] = [];
  for await (const sample of readSamples(source, movie, movie.tracks[0]!)) {
    if (group.push({ ...sample, data: await readRange(source, sample) }) < count) continue;
    yield group;
    group = [];
  }
  if (group.length > 0) yield group;
}

export function inGroupsOf<Item>(items: readonly Item[], count: number): Item[][] {
  return Array.from({ length: Math.ceil(items.length / count) }, (_: unknown, index: number): Item[] =>
    items.slice(index * count, (index + 1) * count),
  );
}
