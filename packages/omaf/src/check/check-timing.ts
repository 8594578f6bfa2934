import { damaged } from '@wave-mezzanine/isobmff';
import type { ListedTrack, MediaTrack } from '../read/content.js';
import type { Complain } from './report.js';

const seconds = (time: number): string => `${time.toFixed(3)} s`;

/** Reads where all of a track's samples are, checks that they follow each other as listed, and gives their number. */
export async function checkTiming(
  { dash, role }: ListedTrack,
  { header, segments }: MediaTrack,
  complain: Complain,
): Promise<number> {
  if (segments.length === 0) throw damaged('There are no samples.');
  const { timescale } = header;
  let [count, first, end] = [0, undefined as number | undefined, undefined as number | undefined];
  let fault: string | undefined;
  for (const [index, segment] of segments.entries()) {
    const samples = await segment.samples();
    const start = samples[0]!.decodeTime;
    const drift = (start - (first ??= start)) / timescale - segment.start;
    // Without a timeline, DASH lets a segment start up to half its length from its nominal time.
    const leeway = dash?.representation.template?.hasTimeline
      ? samples[0]!.duration / timescale / 2
      : segment.duration / 2;
    if (!samples[0]!.isSync && role !== 'sound') fault ??= `Segment ${index + 1} does not start with a sync sample.`;
    for (const { decodeTime, duration } of samples) {
      if (decodeTime !== (end ?? decodeTime))
        fault ??= `In segment ${index + 1}, the time jumps from ${seconds(end! / timescale)} to ${seconds(decodeTime / timescale)}.`;
      end = decodeTime + duration;
    }
    if (Math.abs(drift) > leeway) fault ??= `Segment ${index + 1} starts ${seconds(drift)} from where the MPD has it.`;
    count += samples.length;
  }
  const [stated, length] = [dash?.representation.duration ?? 0, (end! - first!) / timescale];
  if (role !== 'sound' && role !== 'orientation' && stated - length > length / count / 2)
    fault ??= `The MPD lasts ${seconds(stated)}, and the track lasts ${seconds(length)}.`;
  if (fault) complain(fault);
  return count;
}
