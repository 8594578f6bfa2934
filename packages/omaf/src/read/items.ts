import {
  type Box,
  boxesIn,
  boxesOfType,
  type ByteSource,
  concatBytes,
  FORMAT_LIMITS,
  memorySource,
  readRange,
  required,
  unsupported,
} from '@wave-mezzanine/isobmff';
import {
  HIDDEN_ITEM,
  iinf,
  iloc,
  infe,
  ipma,
  iref,
  type ItemLocation,
  itemReference,
  type PropertyLink,
} from '../format/item-boxes.js';
import { CONTENT_LIMITS } from './content.js';
import { checkLimit } from './storage.js';

/** The items of a `meta` box, by id. */
export class Items {
  readonly types = new Map<number, string>();
  readonly hidden = new Set<number>();
  readonly inputs = new Map<number, readonly number[]>();
  private readonly locations = new Map<number, ItemLocation>();
  private readonly properties = new Map<number, Box[]>();

  constructor(
    private readonly source: ByteSource,
    private readonly boxes: readonly Box[],
  ) {
    const entries = boxesOfType(iinf.get(boxes).boxes, infe.type);
    checkLimit(entries.length, CONTENT_LIMITS.maxItems, 'items');
    for (const { itemId, itemType, flags } of entries.map((box: Box): ReturnType<typeof infe.read> => infe.read(box))) {
      this.types.set(itemId, itemType);
      if (flags! & HIDDEN_ITEM) this.hidden.add(itemId);
    }
    for (const location of iloc.get(boxes).items) this.locations.set(location.itemId, location);
    const references = iref.find(boxes);
    let inputCount = 0;
    for (const box of boxesOfType(references?.boxes ?? [], 'dimg')) {
      const { from, to } = itemReference(references!.version).read(box);
      checkLimit((inputCount += to.length), CONTENT_LIMITS.maxItems, 'pictures in grids');
      this.inputs.set(from, to);
    }
    const all = boxesIn(boxes, 'iprp', 'ipco');
    for (const { itemId, properties } of ipma.get(boxesIn(boxes, 'iprp')).items) {
      const linked = properties.flatMap(({ index }: PropertyLink): Box[] =>
        index === 0 ? [] : [required(all[index - 1], `property ${index}, which item ${itemId} refers to`)],
      );
      this.properties.set(itemId, linked);
    }
  }

  propertiesOf(id: number): readonly Box[] {
    return this.properties.get(id) ?? [];
  }

  async dataOf(id: number): Promise<Uint8Array> {
    const {
      method = 0,
      dataReference,
      baseOffset = 0,
      extents,
    } = required(this.locations.get(id), `location for item ${id}`);
    if (method > 1 || dataReference) throw unsupported(`The data of item ${id} is in another item or file.`);
    const source =
      method === 0 ? this.source : memorySource(required(boxesOfType(this.boxes, 'idat')[0], '"idat" box').body);
    const parts: Uint8Array[] = [];
    let total = 0;
    for (const { offset, length } of extents) {
      const position = baseOffset + offset;
      const size = length || Math.max(0, source.size - position);
      checkLimit((total += size), FORMAT_LIMITS.maxBytesInMemory, 'bytes in an item');
      parts.push(await readRange(source, { position, size }));
    }
    return concatBytes(parts);
  }
}
