import type { Size } from '@wave-mezzanine/core';
import { type Box, boxHeader, byteLengthOf, container, ftyp, hdlr, toHex, writeBoxes } from '@wave-mezzanine/isobmff';
import { OMAF_BRANDS } from '../format/boxes.js';
import {
  HIDDEN_ITEM,
  iinf,
  iloc,
  imageGrid,
  infe,
  ipma,
  iref,
  ispe,
  type ItemLocation,
  type ItemProperties,
  itemReference,
  meta,
  pitm,
  type PropertyLink,
} from '../format/item-boxes.js';
import type { StereoPacking } from '../format/packing.js';
import { projectionBoxes, stereoBox } from '../format/sample-entry.js';
import type { CodedPicture } from './coded-picture.js';

/** One equirectangular image: a single picture, or a grid of pictures of one size by rows. */
export interface Still extends Size {
  readonly cells: readonly CodedPicture[];
  readonly stereo: StereoPacking | undefined;
}

interface Item {
  readonly type: 'hvc1' | 'grid';
  readonly data: Uint8Array;
  readonly properties: readonly Box[];
  readonly isHidden?: boolean;
  /** Of a grid: the ids of its cells. */
  readonly parts?: readonly number[];
}

/** A reader must understand these to show the item. */
const ESSENTIAL = ['hvcC', 'prfr', 'stvi'];

/** Each item's id is its place in the list, from 1. The shown ones come first. */
function itemsOf(stills: readonly Still[]): Item[] {
  const hidden: Item[] = [];
  const itemOf = ({ data, properties, width, height }: CodedPicture, ...more: Box[]): Item => ({
    type: 'hvc1',
    data,
    properties: [...properties, ispe.make({ width, height }), ...more],
  });
  const shown = stills.map(({ cells, stereo, width, height }: Still): Item => {
    const sphere = [...projectionBoxes({ projection: 'equirectangular' }), ...(stereo ? [stereoBox(stereo)] : [])];
    const first = cells[0]!;
    if (cells.length === 1) return itemOf(first, ...sphere);
    const counts = { columnsMinus1: width / first.width - 1, rowsMinus1: height / first.height - 1 };
    return {
      type: 'grid',
      data: imageGrid.write({ ...counts, width, height, isLarge: Math.max(width, height) > 0xffff }),
      properties: [...first.properties.slice(1), ispe.make({ width, height }), ...sphere],
      parts: cells.map(
        (cell: CodedPicture): number => stills.length + hidden.push({ ...itemOf(cell), isHidden: true }),
      ),
    };
  });
  return [...shown, ...hidden];
}

function propertiesOf(items: readonly Item[]): Box {
  const [boxes, indexes] = [[] as Box[], new Map<string, number>()];
  const linkTo = (box: Box): PropertyLink => {
    const key = box.type + toHex(box.body);
    if (!indexes.has(key)) indexes.set(key, boxes.push(box));
    return { index: indexes.get(key)!, essential: ESSENTIAL.includes(box.type) };
  };
  const links = items.map(({ properties }: Item, index: number): ItemProperties => ({
    itemId: index + 1,
    properties: properties.map(linkTo),
  }));
  return container('iprp', container('ipco', ...boxes), ipma.make({ flags: Number(boxes.length > 127), items: links }));
}

function headerOf(items: readonly Item[], dataStart: number): Uint8Array {
  let end = dataStart;
  const locations = items.map(({ data: { length } }: Item, index: number): ItemLocation => ({
    itemId: index + 1,
    extents: [{ offset: (end += length) - length, length }],
  }));
  const entries = items.map(({ type, isHidden }: Item, index: number): Box =>
    infe.make({
      version: 2,
      flags: isHidden ? HIDDEN_ITEM : 0,
      itemId: index + 1,
      itemType: type,
      name: Uint8Array.of(0),
    }),
  );
  const references = items.flatMap(({ parts }: Item, index: number): Box[] =>
    parts ? [itemReference().make({ from: index + 1, to: parts })] : [],
  );
  const boxes = [
    hdlr.make({ handler: 'pict', name: Uint8Array.of(0) }),
    pitm.make({ itemId: 1 }),
    iloc.make({ offsetSize: 4, lengthSize: 4, items: locations }),
    iinf.make({ boxes: entries }),
    ...(references.length > 0 ? [iref.make({ boxes: references })] : []),
    propertiesOf(items),
  ];
  const brands = { major: 'heic', compatible: ['mif1', 'heic', OMAF_BRANDS.image] };
  return writeBoxes([ftyp.make(brands), meta.make({ boxes })]);
}

/** The pieces of a HEIF file. The first still is its primary item. */
export function writeHeif(stills: readonly Still[]): Uint8Array[] {
  const items = itemsOf(stills);
  const data = items.map((item: Item): Uint8Array => item.data);
  const dataHeader = boxHeader('mdat', byteLengthOf(data));
  return [headerOf(items, headerOf(items, 0).length + dataHeader.length), dataHeader, ...data];
}
