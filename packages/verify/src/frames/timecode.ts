import { clockText, type FrameRate, parseFrameRate, parseSeconds, timeOfFrame } from '@wave-mezzanine/core';
import type { QrPayloadFields } from '@wave-mezzanine/overlays';

/** Gives nothing for a rate that no mezzanine can have. */
export function printedRate(rateText: string): FrameRate | undefined {
  return attempt((): FrameRate => parseFrameRate(rateText));
}

/** Gives a test of whether a payload's time is the one for its frame number, at this printed rate. */
export function timecodeTest(rateText: string): (code: QrPayloadFields) => boolean {
  const rate = printedRate(rateText);
  // Three decimals may be all that is printed of a rate such as 100/3.
  const roundedOff = rate && /\.\d{3}/.test(rateText) && rate.denominator % 1001 !== 0;
  return ({ number, time }: QrPayloadFields): boolean => {
    if (!rate) return false;
    const expected = timeOfFrame(number, rate);
    if (clockText(expected) === time) return true;
    const error = attempt((): number => parseSeconds(time, 'the time').sub(expected).abs().valueOf()) ?? Infinity;
    return roundedOff === true && error <= 0.001 + (expected.valueOf() * 0.0005) / Number(rateText);
  };
}

/** Text read from a video can be anything, and what does not parse is a fault of the file, not an error. */
function attempt<Result>(parse: () => Result): Result | undefined {
  try {
    return parse();
  } catch {
    return undefined;
  }
}
