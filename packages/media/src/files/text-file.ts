import { isUtf8 } from 'node:buffer';
import { readInput } from './input-file.js';

const LEAST_LATIN_SHARE = 0.1;

function utf16Order(bytes: Uint8Array): 'utf-16le' | 'utf-16be' | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  // Without a mark, UTF-16 has a zero beside each space and Latin letter. A stray NUL, or padding, is far rarer.
  if (bytes.length % 2 > 0) return undefined;
  let [little, big] = [0, 0];
  for (let at = 0; at < bytes.length; at += 2) {
    if (bytes[at] !== 0 && bytes[at + 1] === 0) little++;
    if (bytes[at] === 0 && bytes[at + 1] !== 0) big++;
  }
  const lead = Math.abs(little - big);
  const isUtf16 = lead === bytes.length / 2 || (lead > 1 && lead >= (LEAST_LATIN_SHARE * bytes.length) / 2);
  if (lead === 0 || !isUtf16) return undefined;
  return little > big ? 'utf-16le' : 'utf-16be';
}

function decodeRun(bytes: Uint8Array): string {
  if (isUtf8(bytes)) return Buffer.from(bytes).toString();
  // Unless it is streaming, Node 20 to 23 decodes this as Latin-1, and loses the curly quotes and dashes.
  return new TextDecoder('windows-1252').decode(bytes, { stream: true });
}

/** Decodes text as editors save it: UTF-8 or UTF-16, with or without a byte-order mark, or else Windows-1252. */
export function decodeText(bytes: Uint8Array): string {
  const utf16 = utf16Order(bytes);
  if (utf16) return new TextDecoder(utf16).decode(bytes);
  // Run by run, so that one byte pasted from a Windows-1252 file does not garble a UTF-8 one.
  return Buffer.from(bytes)
    .toString('latin1')
    .replace(/[\x80-\xff]+/g, (run: string): string => decodeRun(Buffer.from(run, 'latin1')))
    .replace(/^\ufeff/, '');
}

export async function readTextFile(path: string, role: string): Promise<string> {
  return decodeText(await readInput(path, role));
}
