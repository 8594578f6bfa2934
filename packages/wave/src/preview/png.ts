import { crc32, deflateSync } from 'node:zlib';
import type { Sprite } from '@wave-mezzanine/core';

const SIGNATURE = Buffer.from('\x89PNG\r\n\x1a\n', 'latin1');
const [BIT_DEPTH, RGB, SUB_FILTER, PERCEPTUAL] = [8, 2, 1, 0];

function chunk(type: string, data: Uint8Array): Buffer {
  const bytes = Buffer.concat([Buffer.alloc(4), Buffer.from(type), data, Buffer.alloc(4)]);
  bytes.writeUInt32BE(data.length);
  bytes.writeUInt32BE(crc32(bytes.subarray(4, -4)), bytes.length - 4);
  return bytes;
}

/** An opaque sRGB PNG. The canvas library's writer has no quick setting, and would take a fifth of a preview's time. */
export function pngOf({ width, height, rgba }: Sprite): Buffer {
  const rows = new Uint8Array(height * (1 + 3 * width));
  for (let y = 0, from = 0, to = 0; y < height; y++) {
    rows[to++] = SUB_FILTER;
    for (let x = 0; x < width; x++, from++) {
      for (let channel = 0; channel < 3; channel++, from++) rows[to++] = rgba[from]! - (x > 0 ? rgba[from - 4]! : 0);
    }
  }
  const header = Buffer.of(0, 0, 0, 0, 0, 0, 0, 0, BIT_DEPTH, RGB, 0, 0, 0);
  header.writeUInt32BE(width);
  header.writeUInt32BE(height, 4);
  return Buffer.concat([
    SIGNATURE,
    chunk('IHDR', header),
    chunk('sRGB', Buffer.of(PERCEPTUAL)),
    chunk('IDAT', deflateSync(rows, { level: 1 })),
    chunk('IEND', Buffer.alloc(0)),
  ]);
}
