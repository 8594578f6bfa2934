import { type Box, boxesOfType, readBoxes } from '../boxes/box.js';
import { mfhd, SAMPLE_FLAGS, tfdt, TFHD, tfhd, trun } from '../boxes/fragment-boxes.js';
import { FORMAT_LIMITS, required, withinLimit } from '../errors.js';
import { type ByteSource, checkRange, loadBox, scanBoxes } from './byte-source.js';
import type { Movie, Sample, Track } from './read-movie.js';

export interface TrackFragment {
  readonly trackId: number;
  readonly samples: readonly Sample[];
  /** All that `traf` holds. */
  readonly boxes: readonly Box[];
}

export interface Fragment {
  /** Of its `moof`. */
  readonly position: number;
  readonly sequenceNumber: number;
  readonly tracks: readonly TrackFragment[];
}

function fragmentOf(source: ByteSource, moof: Box, start: number, movie: Movie, times: Map<number, number>): Fragment {
  const children = readBoxes(moof.body);
  let [position, total] = [start, 0];
  const tracks = boxesOfType(children, 'traf').map((traf: Box): TrackFragment => {
    const boxes = readBoxes(traf.body);
    const header = tfhd.get(boxes);
    const { trackId } = header;
    const track = movie.tracks.find(({ id }: Track): boolean => id === trackId);
    const defaults = { ...required(track?.defaults, `"trex" box for track ${trackId}`), ...header };
    // With neither of these, a track's data follows that of the track before.
    const base = (position = header.baseOffset ?? (header.flags! & TFHD.baseIsMoof ? start : position));
    let decodeTime = tfdt.find(boxes)?.decodeTime ?? times.get(trackId) ?? 0;
    const samples: Sample[] = [];
    for (const box of boxesOfType(boxes, 'trun')) {
      const { count, dataOffset, firstSampleFlags, entries } = trun.read(box);
      withinLimit((total += count), FORMAT_LIMITS.maxSamplesInFragment, 'samples in a fragment');
      if (dataOffset !== undefined) position = base + dataOffset;
      for (let index = 0; index < count; index++) {
        const entry = entries?.[index];
        const [size, duration] = [entry?.size ?? defaults.size!, entry?.duration ?? defaults.duration!];
        const flags = (index === 0 ? firstSampleFlags : undefined) ?? entry?.sampleFlags ?? defaults.sampleFlags!;
        checkRange(source, { position, size });
        samples.push({
          position,
          size,
          decodeTime,
          duration,
          compositionOffset: entry?.compositionOffset ?? 0,
          isSync: !(flags & SAMPLE_FLAGS.nonSync),
          descriptionIndex: defaults.descriptionIndex!,
        });
        position += size;
        decodeTime += duration;
      }
    }
    times.set(trackId, decodeTime);
    return { trackId, samples, boxes };
  });
  return { position: start, sequenceNumber: mfhd.get(children).sequenceNumber, tracks };
}

/**
 * The fragments of a media segment or of a whole file, one at a time. `times` holds each track's next decode time, for
 * fragments that do not state theirs, and is kept up to date.
 */
export async function* readFragments(
  source: ByteSource,
  movie: Movie,
  times: Map<number, number> = new Map(),
): AsyncGenerator<Fragment> {
  for await (const placed of scanBoxes(source))
    if (placed.type === 'moof') yield fragmentOf(source, await loadBox(source, placed), placed.position, movie, times);
}
