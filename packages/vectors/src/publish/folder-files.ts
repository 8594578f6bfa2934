import { createWriteStream } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { join, relative, sep } from 'node:path';
import type { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { md5OfFile } from '@wave-mezzanine/media';
import { fingerprintOf } from '@wave-mezzanine/wave';

/** In order, with `/` between folders. Hidden files, which a file manager may have left, do not count. */
async function filesIn(folder: string): Promise<string[]> {
  const entries = await readdir(folder, { recursive: true, withFileTypes: true });
  const names: string[] = [];
  for (const entry of entries)
    if (entry.isFile() && !entry.name.startsWith('.'))
      names.push(relative(folder, join(entry.parentPath, entry.name)).replaceAll(sep, '/'));
  return names.sort();
}

/** Changes where any file is changed, added or taken away. */
export async function digestOf(folder: string, signal: AbortSignal | undefined): Promise<string> {
  const sums: string[] = [];
  for (const name of await filesIn(folder)) sums.push(name, await md5OfFile(join(folder, name), signal));
  return fingerprintOf(sums);
}

/** `folders` maps each path in the zip file to the folder that has its files. Their own zip files are left out. */
export async function writeZip(
  path: string,
  folders: ReadonlyMap<string, string>,
  signal: AbortSignal | undefined,
): Promise<void> {
  const { ZipFile } = await import('yazl');
  const files: [source: string, name: string][] = [];
  for (const [inZip, folder] of folders)
    for (const name of await filesIn(folder))
      if (!name.endsWith('.zip')) files.push([join(folder, name), `${inZip}/${name}`]);
  const zip = new ZipFile();
  const output = zip.outputStream as Readable;
  zip.on('error', (error: Error): unknown => output.destroy(error));
  // Video does not compress.
  for (const [source, name] of files) zip.addFile(source, name, { compress: false });
  zip.end();
  await pipeline(output, createWriteStream(path), { signal });
}
