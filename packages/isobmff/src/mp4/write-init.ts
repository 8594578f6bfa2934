import { type Box, container, writeBoxes } from '../boxes/box.js';
import { mehd, type SampleDefaults, trex } from '../boxes/fragment-boxes.js';
import {
  type Brands,
  dataUrl,
  dref,
  type Edit,
  elst,
  FIXED_ONE,
  ftyp,
  hdlr,
  mdhd,
  mvhd,
  nmhd,
  smhd,
  stsd,
  tkhd,
  vmhd,
} from '../boxes/movie-boxes.js';
import { stco, stsc, stss, stsz, stts } from '../boxes/table-boxes.js';

export interface TrackHeader {
  readonly id: number;
  /** `vide`, `soun` or another. */
  readonly handler: string;
  readonly timescale: number;
  readonly sampleEntry: Box;
  /** As displayed. */
  readonly width?: number | undefined;
  readonly height?: number | undefined;
  readonly edits?: readonly Edit[] | undefined;
  readonly defaults?: SampleDefaults | undefined;
  /** Those of `tkhd`. Default: enabled, in the movie and in its preview. */
  readonly flags?: number | undefined;
  /** More boxes for `trak`, such as `tref`. */
  readonly boxes?: readonly Box[] | undefined;
}

export interface InitSegment {
  readonly brands: Brands;
  /** The movie has the timescale of the first. */
  readonly tracks: readonly TrackHeader[];
  /** Of all the fragments, in that timescale. */
  readonly duration?: number | undefined;
  /** More boxes for `moov`, such as `pssh`. */
  readonly boxes?: readonly Box[] | undefined;
}

const IN_SAME_FILE = 1;

function mediaInformation({ handler, sampleEntry }: TrackHeader): Box {
  return container(
    'minf',
    handler === 'vide' ? vmhd.make({ flags: 1 }) : handler === 'soun' ? smhd.make({}) : nmhd.make({}),
    container('dinf', dref.make({ boxes: [dataUrl.make({ flags: IN_SAME_FILE })] })),
    container(
      'stbl',
      stsd.make({ boxes: [sampleEntry] }),
      stts.make({ runs: [] }),
      stsc.make({ runs: [] }),
      stsz.make({ size: 0, count: 0 }),
      stco.make({ offsets: [] }),
      // An empty list says that not every sample is a sync sample.
      handler === 'vide' ? stss.make({ numbers: [] }) : undefined,
    ),
  );
}

function trackBox(track: TrackHeader): Box {
  const { id, handler, timescale, width = 0, height = 0, edits = [], flags = 7, boxes = [] } = track;
  const size = { width: Math.round(width * FIXED_ONE), height: Math.round(height * FIXED_ONE) };
  return container(
    'trak',
    tkhd.make({ flags, trackId: id, volume: handler === 'soun' ? 0x100 : 0, ...size }),
    ...boxes,
    edits.length > 0 ? container('edts', elst.make({ edits })) : undefined,
    container(
      'mdia',
      mdhd.make({ timescale }),
      hdlr.make({ handler, name: Uint8Array.of(0) }),
      mediaInformation(track),
    ),
  );
}

/** The header of a fragmented file: `ftyp`, and a `moov` with no samples. */
export function writeInit({ brands, tracks, duration, boxes = [] }: InitSegment): Uint8Array {
  const nextTrackId = 1 + Math.max(0, ...tracks.map(({ id }: TrackHeader): number => id));
  const extensions = container(
    'mvex',
    duration === undefined ? undefined : mehd.make({ version: duration < 2 ** 32 ? 0 : 1, duration }),
    ...tracks.map(({ id, defaults }: TrackHeader): Box => trex.make({ descriptionIndex: 1, ...defaults, trackId: id })),
  );
  const header = mvhd.make({ timescale: tracks[0]?.timescale ?? 1000, nextTrackId });
  return writeBoxes([ftyp.make(brands), container('moov', header, ...tracks.map(trackBox), extensions, ...boxes)]);
}
