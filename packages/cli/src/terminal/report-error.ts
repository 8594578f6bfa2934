import { inspect } from 'node:util';
import type { ErrorCode, MezzanineError } from '@wave-mezzanine/core';
import { EXIT } from '../exit-codes.js';
import type { OutputFlags } from '../flags.js';
import { printable } from './printable.js';

const USAGE_ERRORS: readonly ErrorCode[] = ['INVALID_OPTION', 'LIMIT_EXCEEDED', 'INVALID_LADDER'];
const LOG_LINES_SHOWN = 3;

/** Prints the cause and the remedy, and gives the exit code. */
export function reportError(error: MezzanineError, flags: OutputFlags): number {
  const { code, message, remedy, log } = error;
  const lines = [`error: ${message} [${code}]`, ...(remedy ? [remedy] : [])];
  lines.push(...log.slice(flags.debug ? 0 : -LOG_LINES_SHOWN).map((line: string): string => `  ffmpeg: ${line}`));
  if (flags.debug) lines.push(inspect(error));
  process.stderr.write(`${printable(lines.join('\n'))}\n`);
  if (flags.json) process.stdout.write(`${JSON.stringify({ error: { code, message, remedy, log } }, undefined, 2)}\n`);
  return USAGE_ERRORS.includes(code) ? EXIT.usage : EXIT.failed;
}
