import { open } from 'node:fs/promises';
import type { ColourSpace } from '@wave-mezzanine/core';
import { type Mp4Box, readMp4Boxes } from '@wave-mezzanine/media';

/** ITU-T H.273's codes for the names that older FFmpeg writes as unspecified, or as a near relation. */
const TRANSFER_CODES: Readonly<Record<string, number>> = {
  bt470m: 4,
  bt470bg: 5,
  linear: 8,
  'iec61966-2-1': 13,
  'bt2020-10': 14,
  'bt2020-12': 15,
};
const MATRIX_CODES: Readonly<Record<string, number>> = { fcc: 4, bt470bg: 5 };
/** The video is the first track, so its description lies near the start of the index. */
const SEARCH_BYTES = 4096;

/** Makes the `colr` box of an MP4 or QuickTime file agree with the bitstream. */
export async function correctColourBox(path: string, colour: ColourSpace): Promise<void> {
  const codes = [undefined, TRANSFER_CODES[colour.transfer], MATRIX_CODES[colour.matrix]];
  if (!codes.some(Boolean)) return;
  const position = (await readMp4Boxes(path)).find(({ type }: Mp4Box): boolean => type === 'moov')?.position;
  if (position === undefined) return;
  const file = await open(path, 'r+');
  try {
    const { buffer } = await file.read(Buffer.alloc(SEARCH_BYTES), 0, SEARCH_BYTES, position);
    const box = buffer.indexOf('colrncl');
    if (box < 0) return;
    for (const [field, code] of codes.entries()) {
      if (code) await file.write(Uint8Array.of(0, code), 0, 2, position + box + 8 + 2 * field);
    }
  } finally {
    await file.close();
  }
}
