import { open } from 'node:fs/promises';
import { MezzanineError, throwIfAborted } from '@wave-mezzanine/core';
import { statInput } from '@wave-mezzanine/media';
import { LIMITS, pastLimit } from '../tree/limits.js';

const ROLE = 'input';

/** A file that may be far too large to read whole. */
export interface SourceFile {
  readonly path: string;
  readonly size: number;
  /** Gives fewer bytes where the file ends first. */
  read(position: number, length: number): Promise<Buffer>;
}

export function damaged(path: string, reason: string): MezzanineError {
  return new MezzanineError('SOURCE_DAMAGED', `"${path}" is cut or damaged: ${reason}.`);
}

export function unsupported(path: string, reason: string, remedy?: string): MezzanineError {
  return new MezzanineError('SOURCE_UNSUPPORTED', `Cannot wrap "${path}": ${reason}.`, { remedy });
}

export async function withSourceFile<Result>(
  path: string,
  signal: AbortSignal | undefined,
  use: (file: SourceFile) => Promise<Result>,
): Promise<Result> {
  const { size } = await statInput(path, ROLE);
  const handle = await open(path);
  const read = async (position: number, length: number): Promise<Buffer> => {
    throwIfAborted(signal);
    const present = Math.max(0, Math.min(length, size - position));
    if (present > LIMITS.fileBytes) throw pastLimit(`The metadata of "${path}"`, LIMITS.fileBytes, 'bytes');
    const bytes = Buffer.alloc(present);
    return present === 0 ? bytes : bytes.subarray(0, (await handle.read(bytes, 0, present, position)).bytesRead);
  };
  try {
    return await use({ path, size, read });
  } finally {
    await handle.close();
  }
}
