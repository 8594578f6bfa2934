import { buffer } from 'node:stream/consumers';
import { throwIfAborted } from '@wave-mezzanine/core';
import { locateTool, QUIET, ToolProcess } from '@wave-mezzanine/media';
import { type Markup, markup } from './markup.js';

export interface Moment {
  /** In seconds from the start of the file. */
  readonly time: number;
  readonly caption: string;
}

/** Some containers seek to the key frame after a time, so decoding starts this many seconds before it. */
const RUN_UP = 4;
/** Less than the time between two pictures, and more than any rounding of their times. */
const JUST_BEFORE = 0.002;

async function jpegAt(input: readonly string[], time: number, signal: AbortSignal | undefined): Promise<Buffer> {
  const wanted = Math.max(0, time - JUST_BEFORE);
  const seek = Math.max(0, Math.floor(wanted - RUN_UP));
  const filters = `trim=start=${(wanted - seek).toFixed(6)},scale=480:'2*ceil(240/dar)',format=yuvj420p`;
  const args = [
    ...[...QUIET, ...(seek > 0 ? ['-ss', String(seek)] : []), ...input],
    ...['-map', '0:V:0', '-vf', filters, '-frames:v', '1', '-q:v', '5', '-f', 'mjpeg', 'pipe:1'],
  ];
  const tool = new ToolProcess(locateTool('ffmpeg').path, args, { stdout: 'pipe', signal });
  const bytes = await buffer(tool.child.stdout!).catch((): Buffer => Buffer.alloc(0));
  await tool.ended;
  throwIfAborted(signal);
  return bytes;
}

/** The pictures at some moments of a file that `input` opens. One that does not decode is left out. */
export async function thumbnails(
  heading: string,
  input: readonly string[],
  moments: readonly Moment[],
  signal: AbortSignal | undefined,
): Promise<Markup> {
  const figures: Markup[] = [];
  for (const { time, caption } of moments) {
    const jpeg = await jpegAt(input, time, signal);
    if (jpeg.length === 0) continue;
    figures.push(
      markup`<figure><img alt="${caption}" src="data:image/jpeg;base64,${jpeg.toString('base64')}"><figcaption>${caption}</figcaption></figure>\n`,
    );
  }
  return figures.length === 0 ? markup`` : markup`<h3>${heading}</h3><div class="pictures">${figures}</div>`;
}
