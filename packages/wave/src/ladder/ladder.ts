import {
  createFormat,
  type FrameRateInput,
  messageOf,
  MezzanineError,
  parseOptions,
  parseSeconds,
  type ResolutionInput,
  type TimeInput,
} from '@wave-mezzanine/core';
import { labelSchema } from '@wave-mezzanine/overlays';
import { z } from 'zod';

/** One row of a ladder: a stream, in one or more variants. */
export interface LadderEntry {
  /** Such as `1280x720`. */
  readonly resolution: ResolutionInput;
  /** Such as `30000/1001`. */
  readonly frameRate: FrameRateInput;
  /** In seconds. */
  readonly duration: TimeInput;
  /** Where in the source to start. It becomes 0 where the source is too short for it. */
  readonly seek: TimeInput;
  /** Label `L` with two variants gives the streams `L1` and `L2`. */
  readonly label: string;
  /** How many streams to make that differ only in their label. */
  readonly variants: number;
  /** Whether each also gets a copy with a spoken second track. */
  readonly secondAudio: boolean;
}

/** The streams to make from a source. */
export interface Ladder {
  /** What errors call it, such as its file's name. */
  readonly name: string;
  /** Its rows. */
  readonly entries: readonly LadderEntry[];
}

export const MAX_STREAMS = 10_000;

/** A label goes into a file's name. */
export const fileLabelSchema = labelSchema
  .unwrap()
  .refine((label: string): boolean => !/[/\\]/.test(label), 'a label with / or \\ would leave the output folder');

const entrySchema = z.object({ label: fileLabelSchema, variants: z.int().min(1), secondAudio: z.boolean() });

export function invalidLadder(place: string, fault: string, remedy?: string): MezzanineError {
  return new MezzanineError('INVALID_LADDER', `${place}: ${fault}`, { remedy });
}

/** Where an entry stands, as errors give it. `number` counts the entries of its resolution from 1. */
export function entryPlace(ladder: string, resolution: string, number: number): string {
  return `${ladder}, ${resolution}, entry ${number}`;
}

export function checkEntry(entry: LadderEntry, place: string): void {
  try {
    const { resolution, frameRate, duration } = entry;
    createFormat({ resolution, frameRate, duration });
    parseSeconds(entry.seek, 'the seek');
    parseOptions('the entry', entrySchema, entry);
    parseOptions('the label with its variant number', labelSchema, `${entry.label}${entry.variants}`);
  } catch (error) {
    throw invalidLadder(place, messageOf(error).replace(/^the entry: /, ''));
  }
}
