import type { Socket } from 'node:net';
import { QUIET } from './arguments.js';
import { ByteReader } from './byte-reader.js';
import { locateTool } from './locate.js';
import { type ToolOptions, ToolProcess } from './tool-process.js';

export interface RawOutputs {
  readonly tool: ToolProcess;
  /** One for each output, in order. */
  readonly readers: readonly ByteReader[];
  /** Ends FFmpeg and the readers. Call it however the reading ends. */
  close(): void;
}

/** Starts an FFmpeg whose outputs are read here. Each of `outputs` holds one output's options, with its `-f`. */
export async function startRawOutputs(
  inputs: readonly string[],
  outputs: readonly (readonly string[])[],
  options: Pick<ToolOptions, 'signal' | 'onLog'> = {},
): Promise<RawOutputs> {
  const readers: ByteReader[] = [];
  const sockets: Socket[] = [];
  const closeReaders = (): void => readers.forEach((reader: ByteReader): void => reader.close());
  try {
    const args = [...QUIET, ...inputs];
    for (const output of outputs) {
      const { reader, childEnd } = await ByteReader.open();
      // `direct` writes a frame in one call, not through FFmpeg's 32 kB buffer.
      args.push(...output, '-avioflags', 'direct', `pipe:${3 + readers.length}`);
      readers.push(reader);
      sockets.push(childEnd);
    }
    const tool = new ToolProcess(locateTool('ffmpeg').path, args, { ...options, sockets });
    return {
      tool,
      readers,
      close: (): void => {
        tool.kill();
        closeReaders();
      },
    };
  } catch (error) {
    closeReaders();
    throw error;
  } finally {
    for (const socket of sockets) socket.destroy();
  }
}
