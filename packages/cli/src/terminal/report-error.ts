import { inspect } from 'node:util';
import type { ErrorCode, MezzanineError } from '@wave-mezzanine/core';
import type { CommanderError } from 'commander';
import { EXIT } from '../exit-codes.js';
import type { OutputFlags } from '../flags/common.js';
import { printable } from './printable.js';

const USAGE_ERRORS: readonly ErrorCode[] = ['INVALID_OPTION', 'LIMIT_EXCEEDED', 'INVALID_LADDER'];
const LOG_LINES_SHOWN = 3;

export const USAGE_REMEDY = 'Add --help to see the usage.';

function printJson({ code, message, remedy, log }: Pick<MezzanineError, 'code' | 'message' | 'remedy' | 'log'>): void {
  process.stdout.write(`${JSON.stringify({ error: { code, message, remedy, log } }, undefined, 2)}\n`);
}

/** The flags were never parsed, so `--json` is looked for among the words. The parser has written to stderr. */
export function reportUsageAsJson(error: CommanderError, words: readonly string[]): void {
  if (!words.slice(0, words.includes('--') ? words.indexOf('--') : undefined).includes('--json')) return;
  const message = error.code === 'commander.help' ? 'missing command' : error.message.replace(/^error: /, '');
  printJson({ code: 'INVALID_OPTION', message, remedy: USAGE_REMEDY, log: [] });
}

/** Prints the cause and the remedy, and gives the exit code. */
export function reportError(error: MezzanineError, flags: OutputFlags): number {
  const { code, message, remedy, log } = error;
  const lines = [`error: ${message} [${code}]`, ...(remedy ? [remedy] : [])];
  lines.push(...log.slice(flags.debug ? 0 : -LOG_LINES_SHOWN).map((line: string): string => `  ffmpeg: ${line}`));
  if (flags.debug) lines.push(inspect(error));
  process.stderr.write(`${printable(lines.join('\n'))}\n`);
  if (flags.json) printJson(error);
  return USAGE_ERRORS.includes(code) ? EXIT.usage : EXIT.failed;
}
