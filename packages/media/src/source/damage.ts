import { clockText, MezzanineError } from '@wave-mezzanine/core';
import { wasStopped } from '../ffmpeg/tool-process.js';

/** Makes FFmpeg stop at a fault, and report the ones that its decoders would hide. */
export const STRICT_DECODING: readonly string[] = ['-v', 'repeat+level+info', '-xerror'];

// Faults that some versions repair and only log. Whole files log other errors, so not every error counts.
const DECODER_FAULT =
  /concealing \d+ DC|error while decoding MB|Error at MB|ac.tex damaged|Invalid NAL unit size|partial file|exceeds containing master|invalid as first byte of an EBML/;

export function reportsDamage(line: string): boolean {
  // A line of a decoder's starts with its name; a line that quotes the file's name or tags does not.
  return /^(\[[\w,]+\] )+\[(info|warning|error)\]/.test(line) && DECODER_FAULT.test(line);
}

export function damagedSource(path: string, seconds: number, log: readonly string[] = []): MezzanineError {
  return new MezzanineError(
    'SOURCE_DAMAGED',
    `"${path}" is truncated or damaged near ${clockText(Math.max(0, seconds))}.`,
    {
      remedy: 'Copy or export the file again, or choose a seek and duration that avoid that time.',
      log,
    },
  );
}

/** Why a decoder gave less than it was asked for. `failure` is how it exited. */
export function decodingError(
  path: string,
  seconds: number,
  failure: MezzanineError | undefined,
  log: readonly string[],
): MezzanineError {
  if (failure && wasStopped(failure)) return failure;
  const output = log.join('\n');
  if (/Decoder .* not found|no decoder found/i.test(output)) {
    return new MezzanineError('FFMPEG_LACKS_FEATURE', `This FFmpeg has no decoder for "${path}".`, {
      remedy: 'Install a current FFmpeg.',
      log,
    });
  }
  if (
    failure &&
    /(initializing|configuring) (complex )?filter|Unrecognized option|frame properties on the fly/i.test(output)
  )
    return failure;
  return damagedSource(path, seconds, log);
}
