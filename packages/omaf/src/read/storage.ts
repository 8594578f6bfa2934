import { type ByteSource, concatBytes, FormatError } from '@wave-mezzanine/isobmff';

/** Where content comes from: files in Node, and HTTP in the player. */
export interface Storage {
  open(url: string): Promise<ByteSource>;
  /** For MPDs. */
  decodeText(bytes: Uint8Array): string;
}

const BLOCK_SIZE = 1 << 16;
/** Enough for every tile of an extractor to be at a place of its own in one file. */
const BLOCKS_KEPT = 128;

/** Makes many small reads cost few real ones. `fetchPart` gives fewer bytes only if the file has shrunk. */
export function cachedSource(size: number, fetchPart: ByteSource['read']): ByteSource {
  const blocks = new Map<number, Promise<Uint8Array>>();
  const blockAt = (start: number): Promise<Uint8Array> => {
    const block = blocks.get(start) ?? fetchPart(start, Math.min(BLOCK_SIZE, size - start));
    blocks.delete(start);
    blocks.set(start, block);
    if (blocks.size > BLOCKS_KEPT) blocks.delete(blocks.keys().next().value!);
    return block;
  };
  return {
    size,
    async read(position: number, length: number): Promise<Uint8Array> {
      if (length === 0) return new Uint8Array();
      if (length > BLOCK_SIZE) return fetchPart(position, length);
      const inBlock = position % BLOCK_SIZE;
      const head = (await blockAt(position - inBlock)).subarray(inBlock, inBlock + length);
      if (inBlock + length <= BLOCK_SIZE) return head;
      return concatBytes([head, (await blockAt(position - inBlock + BLOCK_SIZE)).subarray(0, length - head.length)]);
    },
  };
}

/** Says where in the content a fault of format was met. */
export async function at<Result>(place: string, work: () => Result | Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    throw error instanceof FormatError ? new FormatError(error.code, `${place}: ${error.message}`) : error;
  }
}

export const fileNameOf = (url: string): string => url.slice(url.lastIndexOf('/') + 1);

export function checkLimit(count: number, limit: number, what: string): void {
  if (count > limit) throw new FormatError('LIMIT_EXCEEDED', `There are more than ${limit} ${what}.`);
}

/** Does `work` at the first call only. */
export function once<Result>(work: () => Promise<Result>): () => Promise<Result> {
  let result: Promise<Result> | undefined;
  return (): Promise<Result> => (result ??= work());
}
