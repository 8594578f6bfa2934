import { readdir, stat } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import { ascending, messageOf, MezzanineError } from '@wave-mezzanine/core';
import { fileArgument } from '../ffmpeg/arguments.js';
import { unreadable } from '../files/input-file.js';

/** Numbered pictures in one folder. */
export interface ImageSequence {
  readonly folder: string;
  /** In order, with no number missing. */
  readonly files: readonly string[];
  readonly firstNumber: number;
  readonly naming: Naming;
}

/** A name is `before`, a number padded with zeros to `digits`, and `after`. */
interface Naming {
  readonly before: string;
  readonly digits: number;
  readonly after: string;
}

const IMAGE = /\.(png|tiff?|dpx|exr|jpe?g|bmp|tga|jp2|j2[kc]|webp|p[gp]m|sgi)$/i;
const PATTERN = /^(.*)%(\d{0,2})d(.*)$/s;
const ROLE = 'image sequence';

const nameOf = ({ before, digits, after }: Naming, number: number): string =>
  `${before}${String(number).padStart(digits, '0')}${after}`;

/** What the names of a folder's pictures have in common. Their last number counts the frames. */
function namingIn(folder: string, names: readonly string[]): Naming {
  const namings = new Map<string, Naming>();
  for (const name of names) {
    // A Mac leaves a hidden twin of each file on other systems' disks.
    const [, before, number, after] = (!name.startsWith('.') && /^(.*?)(\d+)(\D*\.\w+)$/s.exec(name)) || [];
    if (number === undefined || !IMAGE.test(name)) continue;
    const key = `${before}/${after}`;
    const digits = Math.min(number.length, namings.get(key)?.digits ?? Infinity);
    namings.set(key, { before: before!, digits, after: after! });
  }
  const [naming, other] = namings.values();
  if (!naming) throw unreadable(folder, 'source', 'it is a folder with no numbered pictures in it');
  if (!other) return naming;
  const [one, two] = [naming, other].map((found: Naming): string => join(folder, patternOf(found)));
  throw new MezzanineError('SOURCE_UNSUPPORTED', `"${folder}" holds more than one image sequence.`, {
    remedy: `Name one of them, such as "${one}" or "${two}".`,
  });
}

const escaped = (text: string): string => text.replaceAll('%', '%%');
const patternOf = ({ before, digits, after }: Naming): string => `${escaped(before)}%0${digits}d${escaped(after)}`;

/** The folder that `path` means as a sequence: itself, or that of a pattern. A file that exists is never a pattern. */
export async function sequenceFolder(path: string): Promise<string | undefined> {
  const stats = await stat(path).catch((): undefined => undefined);
  if (stats) return stats.isDirectory() ? path : undefined;
  return PATTERN.test(basename(path)) && IMAGE.test(path) ? dirname(path) : undefined;
}

/** The sequence that a folder holds, or that a pattern such as `frames/%05d.tif` names. */
export async function findSequence(path: string): Promise<ImageSequence | undefined> {
  const folder = await sequenceFolder(path);
  if (folder === undefined) return undefined;
  const names = await readdir(folder).catch((error: unknown): never => {
    throw unreadable(path, ROLE, messageOf(error), error);
  });
  const [, before = '', digits, after = ''] = PATTERN.exec(basename(path)) ?? [];
  const naming =
    folder === path
      ? namingIn(folder, names)
      : { before: before.replaceAll('%%', '%'), digits: Number(digits) || 1, after: after.replaceAll('%%', '%') };
  const numbers = names
    .map((name: string): [string, number] => [name, Number(name.slice(naming.before.length, -naming.after.length))])
    .filter(
      ([name, number]: [string, number]): boolean => /^\d+$/.test(String(number)) && name === nameOf(naming, number),
    )
    .map(([, number]: [string, number]): number => number)
    .sort(ascending);
  const [firstNumber] = numbers;
  if (firstNumber === undefined) throw unreadable(path, ROLE, 'no file has such a name');
  const fileOf = (number: number): string => join(folder, nameOf(naming, number));
  const gap = numbers.findIndex((number: number, index: number): boolean => number !== firstNumber + index);
  if (gap >= 0) {
    throw new MezzanineError('INPUT_UNREADABLE', `The ${ROLE} "${path}" lacks "${fileOf(firstNumber + gap)}".`, {
      remedy: 'Restore that file, or number the pictures with no gap.',
    });
  }
  return { folder, files: numbers.map(fileOf), firstNumber, naming };
}

/** Opens a sequence at the picture with this index, whose timestamp is then zero. */
export function sequenceArguments(
  { folder, firstNumber, naming }: ImageSequence,
  rate: string,
  index: number,
): string[] {
  return [
    ...['-protocol_whitelist', 'file', '-f', 'image2', '-pattern_type', 'sequence'],
    ...['-framerate', rate, '-start_number', String(firstNumber + index)],
    ...['-i', fileArgument(join(escaped(resolve(folder)), patternOf(naming)))],
  ];
}
