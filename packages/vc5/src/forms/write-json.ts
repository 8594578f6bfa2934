import { barest } from '../tree/arrange.js';
import { type Chunk, chunkTagText, isChunk, isParent, type Item } from '../tree/tuple.js';
import { writtenValue } from './written-value.js';

function jsonOf(item: Item): object {
  if (isChunk(item)) {
    const classes = item.children.map(jsonOf);
    return { tag: chunkTagText(item), value: classes.length === 1 ? classes[0] : classes };
  }
  const { tag, type } = item;
  if (isParent(item)) return { tag, type, value: item.children.map(jsonOf) };
  return { tag, type, size: item.size, count: item.count ?? 0, value: writtenValue(item, 'JSON') };
}

export function writeJson(chunks: readonly Chunk[]): string {
  return `${JSON.stringify(barest(chunks).map(jsonOf), undefined, 2)}\n`;
}
