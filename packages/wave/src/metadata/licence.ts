import { existsSync } from 'node:fs';
import { type JobControls, readTextFile } from '@wave-mezzanine/core';

/** A licence file as one line. A missing one gives an empty text and a notice. */
export async function readLicence(path: string, onNotice: JobControls['onNotice']): Promise<string> {
  if (!existsSync(path)) {
    onNotice?.({ code: 'LICENCE_MISSING', message: `There is no "${path}", so that licence is empty in the JSON.` });
    return '';
  }
  // Old Windows editors end a file with Ctrl-Z.
  const text = (await readTextFile(path, 'licence')).replaceAll('\x1a', '');
  return text.replace(/[ \t\r\n\v\f\u0085\u2028\u2029]+/g, ' ').trim();
}
