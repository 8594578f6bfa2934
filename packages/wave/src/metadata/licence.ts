import { existsSync } from 'node:fs';
import type { JobControls } from '@wave-mezzanine/core';
import { readTextFile } from '@wave-mezzanine/media';

/** A licence file as one line. A missing one gives an empty text and a notice. */
export async function readLicence(path: string, onNotice: JobControls['onNotice']): Promise<string> {
  if (!existsSync(path)) {
    onNotice?.({ code: 'LICENCE_MISSING', message: `There is no "${path}", so that licence is empty in the JSON.` });
    return '';
  }
  // Old Windows editors end a file with Ctrl-Z, and some programs with a NUL.
  const text = (await readTextFile(path, 'licence')).replaceAll('\x1a', '').replaceAll('\0', '');
  return text.replace(/[ \t\r\n\v\f\u0085\u2028\u2029]+/g, ' ').trim();
}
