import { readFileSync } from 'node:fs';
import { test } from 'vitest';
import { ffmpeg } from './support/ffmpeg.ts';
import { scratchFolder } from './support/files.ts';
import { expectNear } from './support/measure.ts';
import { joined, readSource, setMatrix, withBoxes } from './support/sources.ts';

const file = scratchFolder();
/** Quarters of these levels, in the order of reading. */
const QUARTERS = "color=s=64x36:d=0.08,geq=lum='50+40*gte(X,32)+80*gte(Y,18)':cb=128:cr=128";
const [A, B, C, D] = [50, 90, 130, 170];
const BLACK = 16;

async function lumaAt(path, ...places) {
  const [frame] = (await readSource(path, { duration: 0.04 })).frames;
  return places.map(([x, y]) => frame.planes[0].samples[64 * y + x]);
}

test.each([
  ['upright', [1, 0, 0, 1], [A, B, C, D]],
  ['mirrored', [-1, 0, 0, 1], [B, A, D, C]],
  ['flipped', [1, 0, 0, -1], [C, D, A, B]],
  ['half turn', [-1, 0, 0, -1], [D, C, B, A]],
  ['clockwise', [0, 1, -1, 0], [C, A, D, B]],
  ['anticlockwise', [0, -1, 1, 0], [B, D, A, C]],
  ['transposed', [0, 1, 1, 0], [A, C, B, D]],
  ['transverse', [0, -1, -1, 0], [D, B, C, A]],
])('the orientation %s is applied once', async (_name, matrix, quarters) => {
  ffmpeg`-f lavfi -i ${QUARTERS} -crf 1 ${file('turned.mp4')}`;
  setMatrix(file('turned.mp4'), matrix);
  const found = await lumaAt(file('turned.mp4'), [27, 9], [37, 9], [27, 27], [37, 27], [4, 9]);
  expectNear(found, [...quarters, matrix[0] === 0 ? BLACK : quarters[0]], 2);
});

const CORNERS = [
  [1, 1],
  [62, 1],
  [1, 34],
  [62, 34],
];
/** The quarters with white around them: 4 pixels on the left, 12 on the right, 8 above and 20 below. */
const padded = (path, ...options) =>
  ffmpeg`-f lavfi -i ${`${QUARTERS},pad=80:64:4:8:white`} -c:v libx264 -crf 1 ${options} ${path}`;

test.each([
  ['alone', [1, 0, 0, 1], [A, B, C, D]],
  ['before a turn', [-1, 0, 0, -1], [D, C, B, A]],
])('a clean aperture is cropped once, %s', async (_name, matrix, quarters) => {
  padded(file('padded.mov'));
  const clap = Buffer.alloc(32);
  [64, 1, 36, 1, -4, 1, -6, 1].forEach((value, i) => clap.writeInt32BE(value, 4 * i));
  const path = withBoxes(file('padded.mov'), file('aperture.mov'), 'avc1', { clap });
  setMatrix(path, matrix);
  expectNear(await lumaAt(path, ...CORNERS), quarters, 2);
});

test('Matroska’s crop is applied once', async () => {
  // The track's long name makes room for the crop, so that nothing else in the file moves.
  const crop = Buffer.from('54aa811454bb810854cc810454dd810c', 'hex');
  const name = 'x'.repeat(crop.length - 3);
  padded(file('padded.mkv'), '-metadata:s:v', `title=${name}`, '-write_crc32', 0);
  const bytes = readFileSync(file('padded.mkv'));
  const [nameAt, widthAt] = [bytes.indexOf(name) - 3, bytes.indexOf(Buffer.from('b08150ba8140', 'hex'))];
  bytes[widthAt - 1] += crop.length;
  const parts = [
    bytes.subarray(0, nameAt),
    bytes.subarray(nameAt + crop.length, widthAt),
    crop,
    bytes.subarray(widthAt),
  ];
  expectNear(await lumaAt(joined(file('cropped.mkv'), ...parts), ...CORNERS), [A, B, C, D], 2);
});
