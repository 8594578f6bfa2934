import { type ByteSource, memorySource } from '@wave-mezzanine/isobmff';
import { cachedSource, fileNameOf, type Storage } from '../../read/storage.js';

/** Most segments are smaller than this, and so take one request. */
const FIRST_PART = 1 << 20;

async function fetchPart(url: string, position: number, length: number): Promise<{ bytes: Uint8Array; size: number }> {
  const response = await fetch(url, { headers: { Range: `bytes=${position}-${position + length - 1}` } }).catch(
    (): never => {
      throw new Error('The server does not answer. It may have been stopped.');
    },
  );
  if (!response.ok) throw new Error(`Cannot load ${fileNameOf(url)}: ${await response.text()}`);
  const bytes = new Uint8Array(await response.arrayBuffer());
  return { bytes, size: Number(response.headers.get('Content-Range')?.split('/')[1] ?? bytes.length) };
}

export const httpStorage: Storage = {
  async open(url: string): Promise<ByteSource> {
    const { bytes, size } = await fetchPart(url, 0, FIRST_PART);
    if (size === bytes.length) return memorySource(bytes);
    return cachedSource(size, async (position: number, length: number): Promise<Uint8Array> =>
      position + length <= bytes.length
        ? bytes.subarray(position, position + length)
        : (await fetchPart(url, position, length)).bytes,
    );
  },
  decodeText(bytes: Uint8Array): string {
    // An MPD starts with a byte-order mark, a space or "<".
    const encoding =
      bytes[0] === 0xfe || bytes[0] === 0 ? 'utf-16be' : bytes[0] === 0xff || bytes[1] === 0 ? 'utf-16le' : 'utf-8';
    return new TextDecoder(encoding).decode(bytes);
  },
};
