import type { JobControls } from '@wave-mezzanine/core';
import { scanFile, type TimedReading, type VideoInput } from '@wave-mezzanine/verify';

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

/** Gives nothing for a file that does not say its frame numbers, or shows no annotation in `patience` pictures. */
export async function readFrameNumbers(
  video: VideoInput,
  patience: number,
  controls: JobControls,
): Promise<FrameIdentities | undefined> {
  const [byCode, byBits]: [(FrameIdentity | undefined)[], (FrameIdentity | undefined)[]] = [[], []];
  let annotated = false;
  const onPicture = ({ codes: [code], bits, ruined }: TimedReading): boolean => {
    byCode.push(code && { label: code.label, rate: Number(code.rateText), number: code.number });
    byBits.push(
      bits && !code && !ruined ? { label: '', rate: bits.rateThousandths / 1000, number: bits.number } : undefined,
    );
    annotated ||= code !== undefined || bits !== undefined;
    return annotated || byCode.length < patience;
  };
  await scanFile(video, { onPicture }, controls);
  const read = [byCode, byBits].find((frames: FrameIdentities): boolean => frames.some(Boolean));
  return read && fillGaps(read);
}
