import { MezzanineError } from '@wave-mezzanine/core';
import { readTextFile } from '@wave-mezzanine/media';
import type { KeyFlags } from '../flags/key.js';

export async function keyFrom({ key, keyFile }: KeyFlags): Promise<string | undefined> {
  if (keyFile === undefined) return key;
  // The error leaves out the name, which may be a key given to the wrong flag.
  return readTextFile(keyFile, 'key file').catch((): never => {
    throw new MezzanineError('INPUT_UNREADABLE', 'Cannot read the file that --key-file names.', {
      remedy: 'Check the path and its permissions.',
    });
  });
}
