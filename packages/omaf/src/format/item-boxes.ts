// HEIF's boxes. `meta` holds hdlr ('pict'), pitm, iloc, iinf, iref, any idat, and iprp, which holds ipco and ipma.
import {
  type Box,
  type BoxDefinition,
  childBoxes,
  defineBox,
  defineFullBox,
  type Fields,
  type FullBoxHead,
  readFields,
  writeFields,
} from '@wave-mezzanine/isobmff';

type Parent = Fields<{ boxes: readonly Box[] }>;

/** Ids and counts have 32 bits from this version of a box on. */
const idBits = ({ version }: FullBoxHead, from: number): number => (version < from ? 16 : 32);

export const meta = defineFullBox('meta', (f: Parent): void => childBoxes(f));

export const pitm = defineFullBox('pitm', (f: Fields<{ itemId: number }>, head: FullBoxHead): void => {
  f.uint('itemId', idBits(head, 1));
});

/** Holds an `infe` for each item. */
export const iinf = defineFullBox('iinf', (f: Parent, head: FullBoxHead): void => {
  f.count('boxes', idBits(head, 1));
  childBoxes(f);
});

/** The flag of an item that is only a part of another. */
export const HIDDEN_ITEM = 1;

/** Only versions 2 and 3 have this layout. The name ends with a zero. */
export const infe = defineFullBox(
  'infe',
  (f: Fields<{ itemId: number; itemType: string; name: Uint8Array }>, head: FullBoxHead): void => {
    f.uint('itemId', idBits(head, 3));
    f.reserved(16);
    f.fourcc('itemType');
    f.bytes('name');
  },
);

export interface ItemExtent {
  readonly index?: number;
  readonly offset: number;
  readonly length: number;
}

export interface ItemLocation {
  readonly itemId: number;
  /** From version 1: 0 is in the file, and 1 is in `idat`. */
  readonly method?: number;
  /** 0 is this file. */
  readonly dataReference?: number;
  readonly baseOffset?: number;
  readonly extents: readonly ItemExtent[];
}

/** The sizes are those of the fields, in bytes: 0, 4 or 8. */
export interface ItemLocations {
  readonly offsetSize: number;
  readonly lengthSize: number;
  readonly baseOffsetSize?: number;
  readonly indexSize?: number;
  readonly items: readonly ItemLocation[];
}

export const iloc = defineFullBox('iloc', (f: Fields<ItemLocations>, head: FullBoxHead): void => {
  const bitsOf = (key: Exclude<keyof ItemLocations, 'items'>): number => 8 * f.uint(key, 4);
  const [offset, length, base, index] = [
    bitsOf('offsetSize'),
    bitsOf('lengthSize'),
    bitsOf('baseOffsetSize'),
    bitsOf('indexSize'),
  ];
  f.list('items', f.count('items', idBits(head, 2)), (item: Fields<ItemLocation>): void => {
    item.uint('itemId', idBits(head, 2));
    if (head.version > 0) item.uint('method', 16);
    item.uint('dataReference', 16);
    item.uint('baseOffset', base);
    const count = item.count('extents', 16);
    // Extents with no fields are all alike, and cost a file nothing to claim.
    item.list('extents', offset + length > 0 ? count : Math.min(count, 1), (extent: Fields<ItemExtent>): void => {
      if (head.version > 0) extent.uint('index', index);
      extent.uint('offset', offset);
      extent.uint('length', length);
    });
  });
});

/** Holds boxes that `itemReference` defines. */
export const iref = defineFullBox('iref', (f: Parent): void => childBoxes(f));

export interface ItemReference {
  readonly from: number;
  readonly to: readonly number[];
}

/** `dimg`, from a grid to its pictures by rows, inside an `iref` of this version. */
export function itemReference(version: number = 0): BoxDefinition<ItemReference> {
  return defineBox('dimg', (f: Fields<ItemReference>): void => {
    f.uint('from', version === 0 ? 16 : 32);
    f.uints('to', f.count('to', 16), version === 0 ? 16 : 32);
  });
}

export interface PropertyLink {
  readonly essential: boolean;
  /** Into `ipco`, from 1. Above 127, `ipma` needs flag 1. */
  readonly index: number;
}

export interface ItemProperties {
  readonly itemId: number;
  readonly properties: readonly PropertyLink[];
}

export const ipma = defineFullBox('ipma', (f: Fields<{ items: readonly ItemProperties[] }>, head: FullBoxHead): void =>
  f.list('items', f.count('items', 32), (item: Fields<ItemProperties>): void => {
    item.uint('itemId', idBits(head, 1));
    item.list('properties', item.count('properties', 8), (link: Fields<PropertyLink>): void => {
      link.flag('essential');
      link.uint('index', head.flags & 1 ? 15 : 7);
    });
  }),
);

export const ispe = defineFullBox('ispe', (f: Fields<{ width: number; height: number }>): void => {
  f.uint('width', 32);
  f.uint('height', 32);
});

/** The data of a `grid` item. A side above 65535 needs `isLarge`. */
export interface ImageGrid {
  readonly isLarge?: boolean;
  readonly rowsMinus1: number;
  readonly columnsMinus1: number;
  readonly width: number;
  readonly height: number;
}

function gridFields(f: Fields<ImageGrid>): void {
  f.reserved(15);
  const bits = f.flag('isLarge') ? 32 : 16;
  f.uint('rowsMinus1', 8);
  f.uint('columnsMinus1', 8);
  f.uint('width', bits);
  f.uint('height', bits);
}

export const imageGrid = {
  read: (bytes: Uint8Array): ImageGrid => readFields(gridFields, bytes, 'image grid'),
  write: (grid: ImageGrid): Uint8Array => writeFields(gridFields, grid, 'image grid'),
};
