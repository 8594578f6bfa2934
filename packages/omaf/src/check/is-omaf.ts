import {
  type Box,
  boxesIn,
  type ByteSource,
  ftyp,
  loadBox,
  readMovie,
  scanBoxes,
  type Track,
  visualSampleEntry,
} from '@wave-mezzanine/isobmff';
import { decodeText } from '@wave-mezzanine/media';
import { OMAF_BRANDS, prfr } from '../format/boxes.js';
import { OMAF_NAMESPACE } from '../format/descriptors.js';
import { meta } from '../format/item-boxes.js';
import { PROJECTED_SCHEME, RESTRICTED_ENTRY, schemesOfEntry } from '../format/sample-entry.js';
import { startsWithBox } from '../read/open-content.js';
import { fileSource } from './local-content.js';

/** An MPD declares the namespace, or gives a track's codecs, well within this many bytes. */
const START_OF_MPD = 1 << 16;
const MOST_BOXES = 64;

function isProjected({ sampleEntries: [entry] }: Track): boolean {
  return (
    entry!.type === RESTRICTED_ENTRY && schemesOfEntry(visualSampleEntry.read(entry!).boxes).includes(PROJECTED_SCHEME)
  );
}

async function hasOmafBoxes(source: ByteSource): Promise<boolean> {
  let count = 0;
  for await (const box of scanBoxes(source)) {
    if (box.type === 'moov') return (await readMovie(source)).tracks.some(isProjected);
    if (box.type === 'ftyp') {
      const { major, compatible } = ftyp.read(await loadBox(source, box));
      if (Object.values(OMAF_BRANDS).some((brand: string): boolean => [major, ...compatible].includes(brand)))
        return true;
    }
    const properties = box.type === 'meta' ? boxesIn(meta.read(await loadBox(source, box)).boxes, 'iprp', 'ipco') : [];
    if (properties.some(({ type }: Box): boolean => type === prfr.type)) return true;
    if (++count > MOST_BOXES) break;
  }
  return false;
}

/** Whether a file is an OMAF video, image or MPD. It reads only the header, and gives false where it cannot. */
export async function isOmaf(path: string): Promise<boolean> {
  try {
    const source = await fileSource(path, 'file');
    if (await startsWithBox(source)) return await hasOmafBoxes(source);
    const text = decodeText(await source.read(0, Math.min(source.size, START_OF_MPD)));
    return (
      text.trimStart().startsWith('<') &&
      (text.includes(OMAF_NAMESPACE) || text.includes(`${RESTRICTED_ENTRY}.${PROJECTED_SCHEME}`))
    );
  } catch {
    return false;
  }
}
