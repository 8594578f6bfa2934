import {
  BitWriter,
  type Box,
  childBoxes,
  defineBox,
  defineFullBox,
  type Fields,
  readFields,
  writeFields,
} from '@wave-mezzanine/isobmff';
import type { Packing } from './packing.js';
import type { Coverage, CoveredRegion, QualityRanking, RankedRegion } from './signalling.js';
import { impliedFlag, orientationFields, packingFields, regionFields, rotationFields } from './sphere-fields.js';
import type { Orientation } from './sphere.js';

export const OMAF_BRANDS = { viewportIndependent: 'hevi', viewportDependent: 'hevd', image: 'heoi' } as const;

export const prfr = defineFullBox('prfr', (f: Fields<{ projectionType: number }>): void => {
  f.reserved(3);
  f.uint('projectionType', 5);
});

export const rotn = defineFullBox('rotn', rotationFields);

/** The scheme in which `stvi` gives one of `STEREO_CODES`, and then a quincunx flag. */
export const STEREO_SCHEME = 4;

export const stvi = defineFullBox(
  'stvi',
  (f: Fields<{ singleViewAllowed?: number; scheme: number; indication: Uint8Array }>): void => {
    f.reserved(30);
    f.uint('singleViewAllowed', 2);
    f.uint('scheme', 32);
    f.bytes('indication', f.count('indication', 32));
  },
);

export const rwpk = defineFullBox('rwpk', (f: Fields<Packing>): void => {
  f.flag('sameForBothEyes');
  f.reserved(7);
  packingFields(f, 'box');
});

export const hasViews = (regions: readonly { readonly view?: number | undefined }[]): boolean =>
  regions[0]?.view !== undefined;

function viewField(f: Pick<Fields<{ view?: number | undefined }>, 'uint' | 'reserved'>): void {
  f.uint('view', 2);
  f.reserved(6);
}

export const covi = defineFullBox('covi', (f: Fields<Coverage>): void => {
  f.uint('shape', 8);
  const count = f.count('regions', 8);
  const withViews = impliedFlag(f, (): boolean => hasViews(f.value.regions));
  if (!withViews) f.uint('defaultView', 2);
  f.reserved(withViews ? 7 : 5);
  f.list('regions', count, (region: Fields<CoveredRegion>): void => {
    if (withViews) viewField(region);
    regionFields(region);
  });
});

export const hasRemainingArea = ({ regions }: QualityRanking): boolean => regions.length > 0 && !regions.at(-1)!.region;

export const srqr = defineFullBox('srqr', (f: Fields<QualityRanking>): void => {
  f.uint('shape', 8);
  const count = f.count('regions', 8);
  const withRest = impliedFlag(f, (): boolean => hasRemainingArea(f.value));
  const withViews = impliedFlag(f, (): boolean => hasViews(f.value.regions));
  f.flag('isLocal');
  // Of the four bits of quality_type, only the values 0 and 1 are defined.
  f.reserved(3);
  const withSizes = f.flag('resolutionsDiffer');
  f.reserved(1);
  if (!withViews) {
    f.uint('defaultView', 2);
    f.reserved(6);
  }
  f.list('regions', count, (entry: Fields<RankedRegion>, index: number): void => {
    entry.uint('ranking', 8);
    if (withViews) viewField(entry);
    if (withSizes) for (const key of ['originalWidth', 'originalHeight'] as const) entry.uint(key, 16);
    if (!withRest || index < count - 1) entry.group('region', regionFields);
  });
});

/** A track's own brands, in `trak`. */
export const ttyp = defineFullBox('ttyp', (f: Fields<{ major: string; compatible: readonly string[] }>): void => {
  f.fourcc('major');
  f.reserved(32);
  f.fourccs('compatible', 'rest');
});

/** An image's first view. */
export const iivo = defineFullBox('iivo', (f: Fields<Orientation>): void => {
  orientationFields(f);
  // Nokia's reader expects the two flag bytes of an `invo` sample here too.
  if (f.io instanceof BitWriter) f.reserved(16);
});

/** The sample entry of a `meta` track that gives a video's first view. It holds a `rosc`. */
export const invo = defineBox('invo', (f: Fields<{ boxes: readonly Box[] }>): void => {
  f.reserved(64, 1);
  childBoxes(f);
});

/** As an `invo` entry needs it: one region, which is a point. */
export const rosc = defineFullBox<object>('rosc', (f: Fields<object>): void => {
  f.reserved(80);
  f.reserved(8, 1);
});

function invoSampleFields(f: Fields<Orientation>): void {
  orientationFields(f);
  // Neither interpolated, nor forced on a viewer who is already watching.
  f.reserved(16);
}

export const invoSample = {
  read: (bytes: Uint8Array): Orientation => readFields(invoSampleFields, bytes, '"invo" sample'),
  write: (view: Orientation): Uint8Array => writeFields(invoSampleFields, view, '"invo" sample'),
};
