import { createRequire } from 'node:module';
import { delimiter, resolve } from 'node:path';
import { MezzanineError } from '@wave-mezzanine/core';
import { isProgram, runnable } from '../files/runnable.js';

export type ToolName = 'ffmpeg' | 'ffprobe';

/** Which program is run, and why that one. */
export interface ToolLocation {
  /** The program's file. */
  readonly path: string;
  /** `FFMPEG_PATH` or `FFPROBE_PATH`, then the `PATH`, then the copy that npm installed. */
  readonly origin: 'environment' | 'PATH' | 'embedded';
}

export function findOnPath(name: string): string | undefined {
  const file = process.platform === 'win32' && !name.endsWith('.exe') ? `${name}.exe` : name;
  const folders = (process.env['PATH'] ?? '').split(delimiter).filter(Boolean);
  return folders.map((folder: string): string => resolve(folder, file)).find(isProgram);
}

function embeddedFile(tool: ToolName): string | undefined {
  try {
    return (createRequire(import.meta.url)(`@${tool}-installer/${tool}`) as { path: string }).path;
  } catch {
    return undefined;
  }
}

export function findEmbedded(tool: ToolName): string | undefined {
  const file = embeddedFile(tool);
  return file && runnable(file);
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
  const file = embeddedFile(tool);
  if (file) {
    throw new MezzanineError(
      'FFMPEG_NOT_FOUND',
      `This user may not run the embedded ${tool}, and there is no folder from which a copy of it can be run.`,
      { remedy: `As the user who installed it, run: chmod a+rx "${file}". Or install FFmpeg.` },
    );
  }
  throw new MezzanineError(
    'FFMPEG_NOT_FOUND',
    `There is no ${tool} on the PATH, and no embedded one for this machine.`,
    {
      remedy: `Install FFmpeg, or set ${variable}.`,
    },
  );
}
