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

const needsCorrection = ({ transfer, matrix }: ColourSpace): boolean =>
  transfer in TRANSFER_CODES || matrix in MATRIX_CODES;

/** Corrects the box in place, if these bytes hold it. */
function corrected(bytes: Buffer, { transfer, matrix }: ColourSpace): Buffer {
  const box = bytes.subarray(0, SEARCH_BYTES).indexOf('colrncl');
  for (const [field, code] of [undefined, TRANSFER_CODES[transfer], MATRIX_CODES[matrix]].entries()) {
    if (code && box >= 0) bytes.writeUInt16BE(code, box + 8 + 2 * field);
  }
  return bytes;
}

/** Makes the `colr` box of an MP4 or QuickTime file agree with the bitstream. */
export async function correctColourBox(path: string, colour: ColourSpace): Promise<void> {
  if (!needsCorrection(colour)) return;
  const position = (await readMp4Boxes(path)).find(({ type }: Mp4Box): boolean => type === 'moov')?.position;
  if (position === undefined) return;
  const file = await open(path, 'r+');
  try {
    const { buffer, bytesRead } = await file.read(Buffer.alloc(SEARCH_BYTES), 0, SEARCH_BYTES, position);
    await file.write(corrected(buffer, colour), 0, bytesRead, position);
  } finally {
    await file.close();
  }
}

/** The same for a fragmented MP4 on its way out, whose index comes first. */
export async function* withCorrectColourBox(bytes: AsyncIterable<Buffer>, colour: ColourSpace): AsyncGenerator<Buffer> {
  let head = needsCorrection(colour) ? Buffer.alloc(0) : undefined;
  for await (const piece of bytes) {
    if (head) head = Buffer.concat([head, piece]);
    if (head && head.length < SEARCH_BYTES) continue;
    yield head ? corrected(head, colour) : piece;
    head = undefined;
  }
  if (head) yield corrected(head, colour);
}
