import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { memorySource, readMpd, type Representation, type SampleData } from '@wave-mezzanine/isobmff';
import { MPD_NAME } from './manifest.js';
import { readOnlyTrack, samplesInGroups, type TrackContent } from './track-content.js';

/** The one representation of a vector that has been made. */
export async function readPublished(folder: string): Promise<Representation> {
  const path = join(folder, MPD_NAME);
  return readMpd(await readFile(path, 'utf8'), pathToFileURL(path).href).representations[0]!;
}

/** The samples of a clear vector, from which its encrypted and chunked forms are made. */
export async function publishedContent(folder: string): Promise<TrackContent> {
  const template = (await readPublished(folder)).template!;
  const { movie, sampleEntry } = await readOnlyTrack(memorySource(await readFile(new URL(template.initialization))));
  async function* segments(): AsyncGenerator<SampleData[]> {
    for (const { urls } of template.segments())
      yield* samplesInGroups(memorySource(await readFile(new URL(urls[0]!))), movie, Infinity);
  }
  return { sampleEntry, segments: segments() };
}
