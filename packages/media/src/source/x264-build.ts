import { createReadStream } from 'node:fs';
import { buffer } from 'node:stream/consumers';

const SEARCH_BYTES = 1 << 16;

/**
 * The x264 version that signed the packet at `position`. Old versions wrote faulty streams that the decoder
 * corrects for, but the signature is in the first packet only, so after a seek it has to be told.
 */
export async function readX264Build(path: string, position: number): Promise<number | undefined> {
  const bytes = await buffer(createReadStream(path, { start: position, end: position + SEARCH_BYTES }));
  return Number(/x264 - core (\d+)/.exec(bytes.toString('latin1'))?.[1]) || undefined;
}
