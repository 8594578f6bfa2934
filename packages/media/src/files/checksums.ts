import { createHash } from 'node:crypto';
import { open } from 'node:fs/promises';
import { crc32 } from 'node:zlib';
import { throwIfAborted } from '@wave-mezzanine/core';

const BLOCK_BYTES = 1 << 20;

/**
 * Gives `use` all of a file, a block at a time, while the next block is read. Two blocks take turns: a stream would
 * allocate each anew, and tens of megabytes of them would wait for the garbage collector.
 */
async function readThrough(path: string, signal: AbortSignal | undefined, use: (block: Buffer) => void): Promise<void> {
  const blocks = [Buffer.allocUnsafe(BLOCK_BYTES), Buffer.allocUnsafe(BLOCK_BYTES)];
  const file = await open(path);
  try {
    let reading = file.read(blocks[0]!);
    for (let turn = 1; ; turn++) {
      const { buffer, bytesRead } = await reading;
      throwIfAborted(signal);
      if (bytesRead === 0) return;
      reading = file.read(blocks[turn % 2]!);
      use(buffer.subarray(0, bytesRead));
    }
  } finally {
    await file.close();
  }
}

export async function md5OfFile(path: string, signal?: AbortSignal): Promise<string> {
  const hash = createHash('md5');
  await readThrough(path, signal, (block: Buffer): void => void hash.update(block));
  return hash.digest('hex');
}

/** A file's length and CRC-32, as one text. */
export async function crcOfFile(path: string, signal?: AbortSignal): Promise<string> {
  let [length, crc] = [0, 0];
  await readThrough(path, signal, (block: Buffer): void => {
    length += block.length;
    crc = crc32(block, crc);
  });
  return `${length}-${crc.toString(16)}`;
}
