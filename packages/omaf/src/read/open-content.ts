import {
  type Brands,
  type ByteSource,
  damaged,
  FORMAT_LIMITS,
  ftyp,
  loadBox,
  type PlacedBox,
  readRange,
  scanBoxes,
  unsupported,
} from '@wave-mezzanine/isobmff';
import { invoSample } from '../format/boxes.js';
import type { Orientation } from '../format/sphere.js';
import { type Content, tracksIn } from './content.js';
import { openDash } from './open-dash.js';
import { openFile } from './open-file.js';
import { openImage } from './open-image.js';
import { checkLimit, type Storage } from './storage.js';

const FIRST_BOXES = /^(ftyp|styp|moov|meta|mdat|free|skip|wide)$/;

export async function startsWithBox(source: ByteSource): Promise<boolean> {
  return source.size >= 8 && FIRST_BOXES.test(String.fromCharCode(...(await source.read(4, 4))));
}

/** Opens an MP4 file, a HEIF image or an MPD, whatever its name. */
export async function openContent(storage: Storage, url: string): Promise<Content> {
  const source = await storage.open(url);
  if (!(await startsWithBox(source))) {
    const start = storage.decodeText(await source.read(0, Math.min(source.size, 1024)));
    if (!start.trimStart().startsWith('<')) throw unsupported('It is not an MP4 file, a HEIF image or an MPD.');
    checkLimit(source.size, FORMAT_LIMITS.maxXmlLength, 'bytes in the MPD');
    return openDash(storage, storage.decodeText(await readRange(source, { position: 0, size: source.size })), url);
  }
  let brands: Brands | undefined;
  let items: PlacedBox | undefined;
  let count = 0;
  for await (const box of scanBoxes(source)) {
    checkLimit(++count, FORMAT_LIMITS.maxBoxesInBox, 'boxes before the header');
    if (box.type === 'moov') return openFile(source);
    if (box.type === 'ftyp') brands = ftyp.read(await loadBox(source, box));
    if (box.type === 'meta') items = box;
  }
  if (!items) throw damaged('It has neither a "moov" nor a "meta" box. It may be cut short, or be one DASH segment.');
  return openImage(source, await loadBox(source, items), brands);
}

/** Where a video's viewer should first look, if it says. */
export async function initialViewOf(content: Content): Promise<Orientation | undefined> {
  const track = await tracksIn(content, 'orientation')[0]?.open();
  const [first] = (await track?.segments[0]?.samples()) ?? [];
  return first && invoSample.read(await readRange(first.source, first));
}
