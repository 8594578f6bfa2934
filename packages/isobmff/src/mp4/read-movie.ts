import { type Box, boxesIn, boxesOfType, readBoxes } from '../boxes/box.js';
import { type SampleDefaults, trex } from '../boxes/fragment-boxes.js';
import { type Brands, type Edit, elst, FIXED_ONE, ftyp, hdlr, mdhd, mvhd, stsd, tkhd } from '../boxes/movie-boxes.js';
import { damaged } from '../errors.js';
import { type ByteRange, type ByteSource, loadBox, scanBoxes } from './byte-source.js';

export interface Track {
  readonly id: number;
  /** `vide`, `soun` or another. */
  readonly handler: string;
  readonly timescale: number;
  /** As displayed. 0 for sound. */
  readonly width: number;
  readonly height: number;
  readonly sampleEntries: readonly Box[];
  readonly edits: readonly Edit[];
  /** From `trex`. Absent in a file that has no fragments. */
  readonly defaults: SampleDefaults | undefined;
  /** All that `trak` holds. */
  readonly boxes: readonly Box[];
}

export interface Movie {
  readonly brands: Brands | undefined;
  readonly timescale: number;
  readonly tracks: readonly Track[];
  /** All that `moov` holds. */
  readonly boxes: readonly Box[];
}

/** Where a sample is, and when. Times are in the track's timescale, before any edit. */
export interface Sample extends ByteRange {
  readonly decodeTime: number;
  readonly duration: number;
  /** Added to the decode time, it gives the time at which the sample is shown. */
  readonly compositionOffset: number;
  readonly isSync: boolean;
  /** Of its sample entry, from 1. */
  readonly descriptionIndex: number;
}

function trackOf(trak: Box, defaults: ReadonlyMap<number, SampleDefaults>): Track {
  const boxes = readBoxes(trak.body);
  const media = boxesIn(boxes, 'mdia');
  const { trackId, width, height } = tkhd.get(boxes);
  const { timescale } = mdhd.get(media);
  const sampleEntries = stsd.get(boxesIn(media, 'minf', 'stbl')).boxes;
  if (timescale === 0) throw damaged(`Track ${trackId} has a timescale of 0.`);
  if (sampleEntries.length === 0) throw damaged(`Track ${trackId} has no sample entry.`);
  return {
    id: trackId,
    handler: hdlr.get(media).handler,
    timescale,
    width: width / FIXED_ONE,
    height: height / FIXED_ONE,
    sampleEntries,
    edits: elst.find(boxesIn(boxes, 'edts'))?.edits ?? [],
    defaults: defaults.get(trackId),
    boxes,
  };
}

/** Reads the header of a plain or a fragmented MP4 file, or an init segment. */
export async function readMovie(source: ByteSource): Promise<Movie> {
  let brands: Brands | undefined;
  for await (const placed of scanBoxes(source)) {
    if (placed.type === 'ftyp') brands = ftyp.read(await loadBox(source, placed));
    if (placed.type !== 'moov') continue;
    const boxes = readBoxes((await loadBox(source, placed)).body);
    const defaults = new Map<number, SampleDefaults>();
    for (const box of boxesOfType(boxesIn(boxes, 'mvex'), 'trex')) {
      const stated = trex.read(box);
      defaults.set(stated.trackId, stated);
    }
    const tracks = boxesOfType(boxes, 'trak').map((trak: Box): Track => trackOf(trak, defaults));
    return { brands, timescale: mvhd.get(boxes).timescale, tracks, boxes };
  }
  throw damaged('There is no "moov" box, so this is not the start of an MP4 file.');
}
