import { askTool } from './capabilities.js';
import { findEmbedded, locateTool, type ToolName } from './locate.js';

/** The first program with libvmaf 2 or later. Earlier ones have no `model` option, and no models built in. */
export async function findLibvmaf(): Promise<{ readonly tool: ToolName; readonly program: string } | undefined> {
  const candidates = [
    ['ffmpeg', locateTool('ffmpeg').path],
    ['ffprobe', locateTool('ffprobe').path],
    ['ffprobe', findEmbedded('ffprobe')],
  ] as const;
  for (const [tool, program] of candidates) {
    if (program === undefined) continue;
    const help = await askTool(program, '-h', 'filter=libvmaf').catch((): string => '');
    if (/^ +model +<string>/m.test(help)) return { tool, program };
  }
  return undefined;
}
