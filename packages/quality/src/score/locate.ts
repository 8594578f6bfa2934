import { existsSync } from 'node:fs';
import { isAbsolute, join, normalize } from 'node:path';

/** A path that a file in `folder` gives. One that was typed on Windows, or with macOS's accents, works elsewhere too. */
export function locate(folder: string, path: string): string {
  const from = (name: string): string => (isAbsolute(name) ? normalize(name) : join(folder, name));
  const portable = path.replaceAll('\\', '/');
  const forms = new Set([path, portable, portable.normalize('NFC'), portable.normalize('NFD')].map(from));
  return (forms.size > 1 && [...forms].find(existsSync)) || from(portable);
}
