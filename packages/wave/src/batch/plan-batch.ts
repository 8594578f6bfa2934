import { resolve } from 'node:path';
import {
  createFormat,
  MezzanineError,
  parseResolution,
  parseSeconds,
  rateArgument,
  rateText,
  sizeText,
} from '@wave-mezzanine/core';
import { z } from 'zod';
import { secondAudioPath } from '../audio/second-audio.js';
import { builtInLadder } from '../ladder/built-in-ladders.js';
import {
  checkEntry,
  entryPlace,
  fileLabelSchema,
  invalidLadder,
  type Ladder,
  type LadderEntry,
  MAX_STREAMS,
} from '../ladder/ladder.js';
import { checkOutputNames, contentOf } from './output-names.js';

/** A source, and where its streams go. */
export interface BatchSource {
  /** The video file. */
  readonly path: string;
  /** Starts each output's path: `out/tos` gives `out/tos_L1_1920x1080@30_60.mp4`. */
  readonly prefix: string;
  /** Converts it to BT.709 SDR. Default: false. */
  readonly tonemap?: boolean | undefined;
}

/** One mezzanine of a batch, as plain data. */
export interface PlannedStream {
  /** The video file that it is made from. */
  readonly source: string;
  /** The video file to write. */
  readonly output: string;
  /** `WxH`. */
  readonly resolution: string;
  /** An exact fraction, such as `30000/1001`. */
  readonly frameRate: string;
  /** In seconds, as asked for. */
  readonly duration: string;
  /** In seconds, as asked for. */
  readonly seek: string;
  /** With its variant's number. */
  readonly label: string;
  /** Whether it is converted to BT.709 SDR. */
  readonly tonemap: boolean;
  /** Whether it also gets a copy with a spoken second track. */
  readonly secondAudio: boolean;
}

const pathSchema = z
  .string()
  .min(1)
  .max(4096)
  .refine((path: string): boolean => !path.includes('\0'), 'expected a path');

/** Sizes, rates and times are checked where every job's are. */
export const plannedStreamSchema = z.strictObject({
  source: pathSchema,
  output: pathSchema,
  resolution: z.string(),
  frameRate: z.string(),
  duration: z.string(),
  seek: z.string(),
  label: fileLabelSchema,
  tonemap: z.boolean(),
  secondAudio: z.boolean(),
});

/** The videos that a stream gives: itself, and its copy with a second track where it has one. */
export function videosOf({ output, secondAudio }: PlannedStream): string[] {
  return secondAudio ? [output, secondAudioPath(output)] : [output];
}

function pairUp(sources: readonly BatchSource[], ladders: readonly Ladder[]): [BatchSource, Ladder][] {
  if (
    sources.length === 0 ||
    ladders.length === 0 ||
    (sources.length > 1 && ladders.length > 1 && sources.length !== ladders.length)
  ) {
    throw new MezzanineError(
      'INVALID_OPTION',
      `${ladders.length} ladders cannot be paired with ${sources.length} sources.`,
      {
        remedy: 'Give one ladder for all sources, one source for all ladders, or as many of each.',
      },
    );
  }
  const count = Math.max(sources.length, ladders.length);
  return Array.from({ length: count }, (_: unknown, i: number): [BatchSource, Ladder] => [
    sources[i] ?? sources[0]!,
    ladders[i] ?? ladders[0]!,
  ]);
}

function* placedEntries({ name, entries }: Ladder): Generator<[LadderEntry, string]> {
  if (entries.length === 0) throw invalidLadder(name, 'it has no entries.');
  const counts = new Map<string, number>();
  for (const entry of entries) {
    const resolution = typeof entry.resolution === 'object' ? sizeText(entry.resolution) : entry.resolution;
    counts.set(resolution, (counts.get(resolution) ?? 0) + 1);
    yield [entry, entryPlace(name, resolution, counts.get(resolution)!)];
  }
}

function variantsOf({ path, prefix, tonemap = false }: BatchSource, entry: LadderEntry): PlannedStream[] {
  const { frameRate } = createFormat({ frameRate: entry.frameRate });
  const resolution = sizeText(parseResolution(entry.resolution));
  const duration = parseSeconds(entry.duration, 'the duration').toString(20);
  const seek = parseSeconds(entry.seek, 'the seek').toString(20);
  return Array.from({ length: entry.variants }, (_: unknown, index: number): PlannedStream => {
    const label = `${entry.label}${index + 1}`;
    const output = `${prefix}_${label}_${resolution}@${rateText(frameRate)}_${duration}.mp4`;
    return {
      source: path,
      output,
      resolution,
      frameRate: rateArgument(frameRate),
      duration,
      seek,
      label,
      tonemap,
      secondAudio: entry.secondAudio,
    };
  });
}

/**
 * Lists and checks the streams of a batch. It opens no source, and leaves nothing on the disk. A single ladder is used
 * for every source, and a single source is used with every ladder. With several of each, the first source gets the
 * first ladder, and so on. Names that the output folder cannot hold, or cannot tell apart, are refused.
 *
 * @example
 * const plan = planBatch([{ path: 'tos.mov', prefix: 'out/tos' }], [builtInLadder('long_duration_30')]);
 */
export function planBatch(
  sources: readonly BatchSource[],
  ladders: readonly Ladder[] = [builtInLadder('default')],
): PlannedStream[] {
  const planned = new Map<string, { stream: PlannedStream; place: string }>();
  let count = 0;
  for (const [source, ladder] of pairUp(sources, ladders)) {
    for (const [entry, place] of placedEntries(ladder)) {
      checkEntry(entry, place);
      if ((count += entry.variants) > MAX_STREAMS)
        throw invalidLadder(place, `a batch may have at most ${MAX_STREAMS.toLocaleString('en')} streams.`);
      for (const stream of variantsOf(source, entry)) {
        const key = resolve(stream.output);
        const earlier = planned.get(key);
        if (earlier && contentOf(earlier.stream) !== contentOf(stream)) {
          throw invalidLadder(
            place,
            `it would write "${stream.output}", which ${earlier.place} writes with other content.`,
            'Give one of them another label or prefix.',
          );
        }
        const secondAudio = stream.secondAudio || (earlier?.stream.secondAudio ?? false);
        planned.set(key, { stream: { ...stream, secondAudio }, place: earlier?.place ?? place });
      }
    }
  }
  const streams = Array.from(planned.values(), ({ stream }: { stream: PlannedStream }): PlannedStream => stream);
  checkOutputNames(streams, { entryOf: ({ output }: PlannedStream): string => planned.get(resolve(output))!.place });
  return streams;
}
