import { boxesIn } from '../boxes/box.js';
import { co64, ctts, type Run, stco, stsc, stss, stsz, stts } from '../boxes/table-boxes.js';
import { damaged, required } from '../errors.js';
import { type ByteSource, checkRange } from './byte-source.js';
import { readFragments } from './read-fragments.js';
import type { Movie, Sample, Track } from './read-movie.js';

function* expand(runs: readonly Run[]): Generator<number, undefined> {
  for (const { count, value } of runs) for (let index = 0; index < count; index++) yield value;
}

function* tableSamples(source: ByteSource, track: Track): Generator<Sample> {
  const table = boxesIn(track.boxes, 'mdia', 'minf', 'stbl');
  const { size: sharedSize, count, sizes } = stsz.get(table);
  if (count === 0) return;
  checkRange(source, { position: 0, size: sharedSize * count });
  const { offsets } = co64.find(table) ?? stco.get(table);
  const { runs } = stsc.get(table);
  const [durations, compositionOffsets] = [expand(stts.get(table).runs), expand(ctts.find(table)?.runs ?? [])];
  const syncNumbers = stss.find(table)?.numbers;
  const syncs = syncNumbers && new Set(syncNumbers);
  let [index, decodeTime, run] = [0, 0, 0];
  for (const [chunk, offset] of offsets.entries()) {
    while ((runs[run + 1]?.firstChunk ?? Infinity) <= chunk + 1) run++;
    const { samplesInChunk, descriptionIndex } = required(runs[run], 'entry in the "stsc" box');
    for (let position = offset, left = samplesInChunk; left > 0 && index < count; left--, index++) {
      const size = sizes?.[index] ?? sharedSize;
      const duration = required(durations.next().value, `duration for sample ${index + 1}`);
      const compositionOffset = compositionOffsets.next().value ?? 0;
      checkRange(source, { position, size });
      yield {
        position,
        size,
        decodeTime,
        duration,
        compositionOffset,
        isSync: syncs?.has(index + 1) ?? true,
        descriptionIndex,
      };
      position += size;
      decodeTime += duration;
    }
  }
  if (index < count) throw damaged(`Track ${track.id} has ${count} samples, and its chunks hold ${index}.`);
}

/** A track's samples in decoding order: those of its tables, and then those of any fragments. `readRange` gives their bytes. */
export async function* readSamples(source: ByteSource, movie: Movie, track: Track): AsyncGenerator<Sample> {
  let end = 0;
  for (const sample of tableSamples(source, track)) {
    yield sample;
    end = sample.decodeTime + sample.duration;
  }
  if (!track.defaults) return;
  for await (const { tracks } of readFragments(source, movie, new Map([[track.id, end]])))
    for (const { trackId, samples } of tracks) if (trackId === track.id) yield* samples;
}
