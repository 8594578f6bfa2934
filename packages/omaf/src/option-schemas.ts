import { type Size, sizeText, z } from '@wave-mezzanine/core';
import { windowsObjection } from '@wave-mezzanine/media';

/** A name with no folder in it. It leaves room for what is added to make the names of segments. */
export const fileNameSchema = z
  .string()
  .min(1)
  .refine((name: string): boolean => Buffer.byteLength(name) <= 100, 'expected at most 100 bytes')
  .refine(
    (name: string): boolean => !/[/\\\p{Cc}\p{Cs}]|^\.+$/u.test(name) && windowsObjection(name) === undefined,
    "expected a file's name, with no folder, that every system allows",
  );

/** `ACROSSxDOWN`, or a size. */
export function pairSchema(most: number): z.ZodType<Size> {
  const side = z.int().min(1).max(most);
  const parse = (given: unknown): unknown => {
    const text = typeof given === 'object' && given ? sizeText(given as Size) : String(given);
    const [, width, height] = /^\s*(\d{1,9})\s*[x×]\s*(\d{1,9})\s*$/i.exec(text.normalize('NFKC')) ?? [];
    return width === undefined ? given : { width: Number(width), height: Number(height) };
  };
  return z.preprocess(parse, z.object({ width: side, height: side }, 'expected two numbers, as in 4x2'));
}
