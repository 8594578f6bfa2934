import { writeFile } from 'node:fs/promises';
import type { Socket } from 'node:net';
import { join } from 'node:path';
import { temporaryFolder } from '../files/temporary-folder.js';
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

export interface RawOutputOptions extends Pick<ToolOptions, 'signal' | 'onLog'> {
  /** Texts that FFmpeg's filters may open by these names, so that no path has to go into a filter graph. */
  readonly files?: Readonly<Record<string, string>>;
}

/** Starts an FFmpeg whose outputs are read here. Each of `outputs` holds one output's options, with its `-f`. */
export async function startRawOutputs(
  inputs: readonly string[],
  outputs: readonly (readonly string[])[],
  { files = {}, ...options }: RawOutputOptions = {},
): Promise<RawOutputs> {
  const readers: ByteReader[] = [];
  const sockets: Socket[] = [];
  const folder = Object.keys(files).length > 0 ? temporaryFolder() : undefined;
  const release = (): void => {
    for (const reader of readers) reader.close();
    folder?.remove();
  };
  try {
    for (const [name, text] of Object.entries(files)) await writeFile(join(folder!.path, name), text);
    const args = [...QUIET, ...inputs];
    for (const output of outputs) {
      const { reader, childEnd } = await ByteReader.open();
      // `direct` writes a frame in one call, not through FFmpeg's 32 kB buffer.
      args.push(...output, '-avioflags', 'direct', `pipe:${3 + readers.length}`);
      readers.push(reader);
      sockets.push(childEnd);
    }
    const tool = new ToolProcess(locateTool('ffmpeg').path, args, { ...options, sockets, cwd: folder?.path });
    return {
      tool,
      readers,
      close: (): void => {
        tool.kill();
        release();
      },
    };
  } catch (error) {
    release();
    throw error;
  } finally {
    for (const socket of sockets) socket.destroy();
  }
}
