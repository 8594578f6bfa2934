import { askTool } from './capabilities.js';
import { findEmbedded, locateTool, type ToolName } from './locate.js';

/** One at a time, because finding the embedded program may mean copying it. */
function* candidates(): Generator<readonly [ToolName, string | undefined]> {
  yield ['ffmpeg', locateTool('ffmpeg').path];
  yield ['ffprobe', locateTool('ffprobe').path];
  yield ['ffprobe', findEmbedded('ffprobe')];
}

/** The first program with libvmaf 2 or later. Earlier ones have no `model` option, and no models built in. */
export async function findLibvmaf(): Promise<{ readonly tool: ToolName; readonly program: string } | undefined> {
  for (const [tool, program] of candidates()) {
    if (program === undefined) continue;
    const help = await askTool(program, '-h', 'filter=libvmaf').catch((): string => '');
    if (/^ +model +<string>/m.test(help)) return { tool, program };
  }
  return undefined;
}
