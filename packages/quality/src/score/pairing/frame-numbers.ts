import type { JobControls } from '@wave-mezzanine/core';
import { scanFile, type TimedReading } from '@wave-mezzanine/verify';
import { inputOf, type ScoredVideo } from '../pictures/open-video.js';

export interface FrameIdentity {
  readonly label: string;
  readonly rate: number;
  readonly number: number;
}

/** For each picture of a file, which frame it is, where that is known. */
export type FrameIdentities = readonly (FrameIdentity | undefined)[];

/**
 * Numbers the pictures between two that were read, where just as many frames belong there, and those at the ends.
 * The pictures whose codes an encoder ruined are its worst, and leaving them out would flatter it.
 */
export function fillGaps(read: FrameIdentities): FrameIdentities {
  const filled = [...read];
  const count = (from: number, to: number, anchor: number): void => {
    for (let index = from; index < to; index++) {
      filled[index] = { ...read[anchor]!, number: read[anchor]!.number + index - anchor };
    }
  };
  let previous: number | undefined;
  read.forEach((frame: FrameIdentity | undefined, index: number): void => {
    if (!frame) return;
    if (previous === undefined) count(0, index, index);
    else if (frame.label === read[previous]!.label && frame.number - read[previous]!.number === index - previous) {
      count(previous + 1, index, previous);
    }
    previous = index;
  });
  if (previous !== undefined) count(previous + 1, read.length, previous);
  return filled;
}

/** What the pictures of a file say, from its first. */
export class NumberLog {
  readonly byCode: (FrameIdentity | undefined)[] = [];
  annotated = false;
  private readonly byBits: (FrameIdentity | undefined)[] = [];

  get length(): number {
    return this.byCode.length;
  }

  add({ codes: [code], bits, ruined }: Pick<TimedReading, 'codes' | 'bits' | 'ruined'>): void {
    this.byCode.push(code && { label: code.label, rate: Number(code.rateText), number: code.number });
    this.byBits.push(
      bits && !code && !ruined ? { label: '', rate: bits.rateThousandths / 1000, number: bits.number } : undefined,
    );
    this.annotated ||= code !== undefined || bits !== undefined;
  }

  identities(): FrameIdentities | undefined {
    const read = [this.byCode, this.byBits].find((frames: FrameIdentities): boolean => frames.some(Boolean));
    return read && fillGaps(read);
  }
}

/** Gives nothing for a file that does not say its frame numbers, or shows no annotation in `patience` pictures. */
export async function scanFrameNumbers(
  video: ScoredVideo,
  patience: number,
  controls: JobControls,
): Promise<FrameIdentities | undefined> {
  const log = new NumberLog();
  const onPicture = (reading: TimedReading): boolean => {
    log.add(reading);
    return log.annotated || log.length < patience;
  };
  await scanFile(await inputOf(video), { onPicture }, controls);
  return log.identities();
}
