import { accessSync, chmodSync, constants, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { delimiter, resolve } from 'node:path';
import { MezzanineError } from '@wave-mezzanine/core';

export type ToolName = 'ffmpeg' | 'ffprobe';

/** Which program is run, and why that one. */
export interface ToolLocation {
  /** The program's file. */
  readonly path: string;
  /** `FFMPEG_PATH` or `FFPROBE_PATH`, then the `PATH`, then the copy that npm installed. */
  readonly origin: 'environment' | 'PATH' | 'embedded';
}

function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

export function findOnPath(name: string): string | undefined {
  const file = process.platform === 'win32' && !name.endsWith('.exe') ? `${name}.exe` : name;
  const folders = (process.env['PATH'] ?? '').split(delimiter).filter(Boolean);
  return folders.map((folder: string): string => resolve(folder, file)).find(isProgram);
}

export function findEmbedded(tool: ToolName): string | undefined {
  try {
    const { path } = createRequire(import.meta.url)(`@${tool}-installer/${tool}`) as { path: string };
    // The package's install script does this, but npm may have been told not to run it.
    if (!isProgram(path)) chmodSync(path, 0o755);
    return path;
  } catch {
    return undefined;
  }
}

export function locateTool(tool: ToolName): ToolLocation {
  const variable = `${tool.toUpperCase()}_PATH`;
  const named = process.env[variable];
  if (named) {
    const path = isProgram(named) ? resolve(named) : findOnPath(named);
    if (path) return { path, origin: 'environment' };
    throw new MezzanineError('FFMPEG_NOT_FOUND', `${variable} is "${named}", which is not a program.`, {
      remedy: `Point it at ${tool}, or unset it.`,
    });
  }
  const installed = findOnPath(tool);
  if (installed) return { path: installed, origin: 'PATH' };
  const embedded = findEmbedded(tool);
  if (embedded) return { path: embedded, origin: 'embedded' };
  throw new MezzanineError(
    'FFMPEG_NOT_FOUND',
    `There is no ${tool} on the PATH, and no embedded one for this machine.`,
    {
      remedy: `Install FFmpeg, or set ${variable}.`,
    },
  );
}
