import { MezzanineError, PIXEL_FORMATS, type PixelFormat } from '@wave-mezzanine/core';
import { locateTool } from './locate.js';
import { runTool } from './tool-process.js';

const answers = new Map<string, Promise<string>>();

async function ask(program: string, question: readonly string[]): Promise<string> {
  const banner: string[] = [];
  const answer = await runTool(program, question, { onLog: (line: string): void => void banner.push(line) });
  return [answer, ...banner].join('\n');
}

/** What a program says about itself, followed by its banner. Each question is put once. */
export function askTool(program: string, ...question: string[]): Promise<string> {
  const key = [program, ...question].join('\0');
  let answer = answers.get(key);
  if (!answer) {
    answers.set(key, (answer = ask(program, question)));
    answer.catch((): boolean => answers.delete(key));
  }
  return answer;
}

export async function listFeatures(program: string, kind: 'encoders' | 'filters'): Promise<Set<string>> {
  const rows = (await askTool(program, `-${kind}`)).matchAll(/^ [A-Z.|]{2,6} +([\w-]+) /gm);
  return new Set(Array.from(rows, (row: RegExpMatchArray): string => row[1]!));
}

/** The version of FFmpeg's filter library, as major × 1000 + minor. Unlike FFmpeg's own, every build prints it alike. */
async function filterLibraryVersion(): Promise<number> {
  // An encode asks for the encoders anyway, and the banner spares it another start of FFmpeg.
  for (const question of ['-encoders', '-version']) {
    const version = /libavfilter +(\d+)\. *(\d+)/.exec(await askTool(locateTool('ffmpeg').path, question));
    if (version) return Number(version[1]) * 1000 + Number(version[2]);
  }
  return Infinity;
}

const FFMPEG_5_1 = 8044;
const FFMPEG_7_1 = 10_003;

/** Output options that keep FFmpeg from repeating or dropping frames on its own. */
export async function passthroughArguments(): Promise<string[]> {
  return [(await filterLibraryVersion()) >= FFMPEG_5_1 ? '-fps_mode' : '-vsync', 'passthrough'];
}

/** Input options that keep FFmpeg from turning and cropping pictures for the container, as each version does it its own way. */
export async function asStoredArguments(): Promise<string[]> {
  return ['-noautorotate', ...((await filterLibraryVersion()) >= FFMPEG_7_1 ? ['-apply_cropping', 'codec'] : [])];
}

/** Checks for the filters that every decode needs, which only an old FFmpeg lacks. */
export async function requireBasicFilters(): Promise<void> {
  if ((await filterLibraryVersion()) < FFMPEG_5_1) await requireFeatures('filters', ['tpad', 'setparams']);
}

/** Puts the question that every encode will have, so that the answer comes while the source is probed. */
export function askAhead(): void {
  void askTool(locateTool('ffmpeg').path, '-encoders');
}

/** Names what FFmpeg lacks, before any work starts. */
export async function requireFeatures(kind: 'encoders' | 'filters', names: readonly string[]): Promise<void> {
  if (names.length === 0) return;
  const { path } = locateTool('ffmpeg');
  const present = await listFeatures(path, kind);
  const missing = [...new Set(names)].filter((name: string): boolean => !present.has(name));
  if (missing.length === 0) return;
  throw new MezzanineError(
    'FFMPEG_LACKS_FEATURE',
    `The FFmpeg at "${path}" lacks the ${missing.length > 1 ? kind : kind.slice(0, -1)} ${missing.join(', ')}.`,
    { remedy: 'Install a full build, or point FFMPEG_PATH at one. "mezzanine doctor" shows what this one can do.' },
  );
}

/** The stream formats that this build of an encoder takes, if it lists any. Builds of x264 and x265 differ in their bit depths. */
export async function encoderPixelFormats(encoder: string): Promise<PixelFormat[] | undefined> {
  const help = await askTool(locateTool('ffmpeg').path, '-h', `encoder=${encoder}`);
  const listed = /Supported pixel formats: (.*)/.exec(help)?.[1]?.trim().split(' ');
  return listed && PIXEL_FORMATS.filter((format: PixelFormat): boolean => listed.includes(format));
}
