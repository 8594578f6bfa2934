import {
  type Box,
  boxesOfType,
  type Brands,
  type ByteSource,
  damaged,
  hevcCodecs,
  hvcC,
  type NalArray,
  required,
  splitSample,
  unsupported,
} from '@wave-mezzanine/isobmff';
import { iivo } from '../format/boxes.js';
import { imageGrid, ispe, meta, pitm } from '../format/item-boxes.js';
import { signallingOfBoxes } from '../format/sample-entry.js';
import { type Content, CONTENT_LIMITS, type ImagePart, type StillImage } from './content.js';
import { Items } from './items.js';
import { at, checkLimit } from './storage.js';

function partOf(items: Items, id: number): ImagePart {
  const type = required(items.types.get(id), `item ${id}`);
  if (type !== 'hvc1') throw unsupported(`Item ${id} is ${JSON.stringify(type)}, and only HEVC is read.`);
  const [record, { width, height }] = [hvcC.get(items.propertiesOf(id)), ispe.get(items.propertiesOf(id))];
  const lengthSize = record.lengthSizeMinus1 + 1;
  const nalUnits = record.arrays.flatMap(({ units }: NalArray): readonly Uint8Array[] => units);
  return {
    width,
    height,
    codecs: hevcCodecs(type, record),
    video: { codec: 'hevc', lengthSize, nalUnits },
    units: async (): Promise<Uint8Array[]> => splitSample(await items.dataOf(id), lengthSize),
  };
}

async function imageOf(items: Items, id: number): Promise<StillImage> {
  const properties = items.propertiesOf(id);
  const { width, height } = ispe.get(properties);
  checkLimit(width * height, CONTENT_LIMITS.maxImageSamples, 'samples in the image');
  const image = { id, width, height, signalling: signallingOfBoxes(properties), initialView: iivo.find(properties) };
  if (items.types.get(id) !== 'grid') return { ...image, columns: 1, parts: [partOf(items, id)] };
  const grid = imageGrid.read(await items.dataOf(id));
  const [columns, rows] = [grid.columnsMinus1 + 1, grid.rowsMinus1 + 1];
  const parts = (items.inputs.get(id) ?? []).map((input: number): ImagePart => partOf(items, input));
  if (parts.length !== columns * rows)
    throw damaged(`The grid is ${columns} by ${rows}, and has ${parts.length} pictures.`);
  if (grid.width !== width || grid.height !== height)
    throw damaged(`The grid is ${grid.width}x${grid.height}, and its "ispe" box says ${width}x${height}.`);
  const isOdd = (part: ImagePart): boolean => part.width !== parts[0]!.width || part.height !== parts[0]!.height;
  if (parts.some(isOdd) || columns * parts[0]!.width < width || rows * parts[0]!.height < height)
    throw damaged(`The grid's pictures differ in size, or do not cover ${width}x${height}.`);
  return { ...image, columns, parts };
}

export async function openImage(source: ByteSource, box: Box, brands: Brands | undefined): Promise<Content> {
  const { boxes } = meta.read(box);
  const [items, primary] = [new Items(source, boxes), pitm.get(boxes).itemId];
  const inGrids = new Set([...items.inputs.values()].flat());
  const isShown = (id: number): boolean =>
    ['hvc1', 'grid'].includes(items.types.get(id)!) &&
    !items.hidden.has(id) &&
    !inGrids.has(id) &&
    // Thumbnails and depth maps have no projection.
    boxesOfType(items.propertiesOf(id), 'prfr').length > 0;
  const images: StillImage[] = [];
  for (const id of new Set([primary, ...[...items.types.keys()].filter(isShown)]))
    images.push(await at(`image ${id}`, (): Promise<StillImage> => imageOf(items, id)));
  return { kind: 'image', brands, tracks: [], images };
}
