import { clockText, type Notice } from '@wave-mezzanine/core';
import type { SourceInfo } from './inspect.js';
import type { Part, ShapeChange } from './timeline.js';

/** Their decoders drop the picture that they are holding back where the size or shape changes. */
export const dropsAtChange = (codec: string = ''): boolean => /^mpeg[124]/.test(codec);

const MAX_TIMES_LISTED = 5;

/** A change at a part's edge loses nothing, as each part has a decoder of its own. */
function changesInside({ multiplex, video, start, length, lastFrameDuration }: Part): number[] {
  if (!multiplex || !dropsAtChange(video.codec_name)) return [];
  const margin = lastFrameDuration / 2;
  return multiplex.shapes
    .slice(1)
    .filter(({ time }: ShapeChange): boolean => time > margin && time < length.valueOf() - margin)
    .map(({ time }: ShapeChange): number => start.valueOf() + time);
}

function timesText(times: readonly number[]): string {
  const rest = times.length - MAX_TIMES_LISTED;
  const listed = times.slice(0, MAX_TIMES_LISTED).map((time: number): string => clockText(time));
  return listed.join(', ') + (rest > 0 ? ` and ${rest} more` : '');
}

/** What there is to say of the changes in mid-stream that are not followed exactly. */
export function changeNotices({ path, video, timeline, headerChanges = [] }: SourceInfo): Notice[] {
  const notices: Notice[] = [];
  const drops = [...timeline.parts.flatMap(changesInside), ...(dropsAtChange(video.codec_name) ? headerChanges : [])];
  if (drops.length > 0) {
    const message = `"${path}" changes its size or shape near ${timesText(drops)}. FFmpeg may lose the last picture before such a change, and the one before that is then repeated.`;
    notices.push({ code: 'SOURCE_PICTURE_REPEATED', message });
  }
  if (headerChanges.length > 0) {
    const message = `"${path}" changes its shape near ${timesText(headerChanges)}, so its pictures may be stretched from there. Copy it into a transport stream (.ts) to have the change followed.`;
    notices.push({ code: 'SOURCE_SHAPE_CHANGES', message });
  }
  return notices;
}
