import { open } from 'node:fs/promises';
import { statInput } from './input-file.js';

/** A file that is read piece by piece, so that its size does not matter. */
export interface RandomAccess {
  readonly size: number;
  read(position: number, length: number): Promise<Uint8Array>;
  close(): Promise<void>;
}

/** `role` is what an error calls the file. Close it however the reading ends. */
export async function openRandomAccess(path: string, role: string): Promise<RandomAccess> {
  const { size } = await statInput(path, role);
  const file = await open(path);
  return {
    size,
    async read(position: number, length: number): Promise<Uint8Array> {
      const { buffer, bytesRead } = await file.read(new Uint8Array(length), 0, length, position);
      return buffer.subarray(0, bytesRead);
    },
    close: (): Promise<void> => file.close(),
  };
}
