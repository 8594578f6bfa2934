import { clockText, MezzanineError } from '@wave-mezzanine/core';
import { wasStopped } from '../ffmpeg/tool-process.js';

const EXPORT_AGAIN = 'Try a current FFmpeg, or export the file again in a common format, such as H.264 in MP4.';

/**
 * Makes FFmpeg fail at a fault, and report the ones that its decoders would hide. It takes the seam between two joined
 * transport streams for a fault too, so where there is one it only counts the packets that it cannot decode.
 */
export function decodingChecks(hasSeams: boolean = false): string[] {
  return ['-v', 'repeat+level+info', ...(hasSeams ? ['-max_error_rate', '0'] : ['-xerror'])];
}

// Faults that some versions repair and only log. Whole files log other errors, so not every error counts.
const DECODER_FAULT =
  /concealing \d+ DC|error while decoding MB|Error at MB|ac.tex damaged|Invalid NAL unit size|partial file|exceeds containing master|invalid as first byte of an EBML/;

// A decoder's or demuxer's line starts with its name, such as [h264] or [in#0/matroska,webm], and a line that quotes the
// file's name or tags does not. A fault may also land in the middle of a line that another thread is writing.
const OWN_LINE = /^(\[[^\] ]+\] )+\[(info|warning|error|fatal)\]/;

export function reportsDamage(line: string): boolean {
  return OWN_LINE.test(line) && DECODER_FAULT.test(line);
}

/** Whether Matroska's demuxer reports any error. It skips what it cannot read, and goes on. */
export function reportsLostMatroska(line: string): boolean {
  return /^\[(in#\d+\/)?matroska,webm\] \[error\]/.test(line);
}

const UNSTEADY = {
  timestamps: ['has timestamps that start again', 'Give its parts one by one, or join them with a video editor.'],
  filters: ['changes its orientation', EXPORT_AGAIN],
  'dynamic range': [
    'changes between SDR and HDR',
    'Choose a seek and duration that keep to its first part, or split the file.',
  ],
} as const;

/** The error for a change in mid-stream that cannot be followed. */
export function unsteadySource(path: string, change: keyof typeof UNSTEADY, seconds?: number): MezzanineError {
  const [what, remedy] = UNSTEADY[change];
  const where = seconds === undefined ? '' : ` near ${clockText(seconds)}`;
  return new MezzanineError('SOURCE_UNSUPPORTED', `"${path}" ${what}${where}.`, { remedy });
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
  if (/Decoder .* not found|no decoder found|Unknown decoder/i.test(output)) {
    return new MezzanineError('FFMPEG_LACKS_FEATURE', `This FFmpeg has no decoder for "${path}".`, {
      remedy: 'Install a current FFmpeg.',
      log,
    });
  }
  // A fault in the file is always logged, so a failure with nothing logged is not the file's.
  const isOwnFailure =
    log.length === 0 ||
    /(ializing|configuring) (complex )?filter|Unrecognized option|on the fly|not implemented/i.test(output);
  if (!failure || !isOwnFailure) return damagedSource(path, seconds, log);
  const message = `FFmpeg could not decode "${path}" near ${clockText(Math.max(0, seconds))}: ${failure.message}`;
  return new MezzanineError('FFMPEG_FAILED', message, { remedy: EXPORT_AGAIN, log });
}
