import { describe, expect, test } from 'vitest';
import { PIXEL_FORMATS } from '../format/pixel-format.js';
import { createFormat } from '../format/stream-format.js';
import { frameByteLength, frameOver } from '../stream/video-frame.js';
import { createPainter } from './painter.js';
import { pixelAt } from './read-pixels.js';

function canvas(pixelFormat, colour = {}) {
  const format = createFormat({ resolution: '16x16', pixelFormat, colour });
  const frame = frameOver(new ArrayBuffer(frameByteLength(format)), format, 0);
  const painter = createPainter(frame);
  painter.fill('blue');
  return { frame, painter, codes: () => frame.planes.map((plane) => plane.samples[0]) };
}
const hdr = (transfer, rest) => ({ primaries: 'bt2020', matrix: 'bt2020nc', transfer, ...rest });

test.each([
  ['yuv420p', {}, 'white', [235, 128, 128]],
  ['yuv420p', {}, '#f00', [63, 102, 240]],
  ['yuv420p', { matrix: 'smpte170m' }, 'red', [81, 90, 240]],
  ['yuv444p', { range: 'full' }, 'white', [255, 128, 128]],
  ['yuv422p10le', {}, [255, 0, 0], [250, 409, 960]],
  ['yuv444p12le', {}, 'black', [256, 2048, 2048]],
  ['yuv420p10le', hdr('smpte2084'), 'white', [573, 512, 512]],
  ['yuv420p10le', hdr('arib-std-b67'), 'white', [721, 512, 512]],
  ['yuv420p10le', hdr('smpte2084', { graphicsWhite: 100 }), 'white', [509, 512, 512]],
])('in %s %j, %s has the codes %j', (pixelFormat, colourSpace, colour, expected) => {
  const { painter, codes } = canvas(pixelFormat, colourSpace);
  painter.fill(colour);
  expect(codes()).toEqual(expected);
});

describe.each(PIXEL_FORMATS)('in %s', (pixelFormat) => {
  const box = { x: 4, y: 6, width: 4, height: 4 };
  const red = new Uint8Array(64).map((_, i) => (i % 4 === 0 || i % 4 === 3 ? 255 : 0));
  const ways = {
    rect: (painter, at) => painter.fillRect(at, 'red'),
    mask: (painter, at) => painter.drawMask({ width: 4, height: 4, coverage: new Uint8Array(16).fill(255) }, at, 'red'),
    sprite: (painter, at) => painter.drawSprite({ width: 4, height: 4, rgba: red }, at),
    grid: (painter, at) => painter.drawGrid({ columns: 1, rows: 1, cells: [1] }, at, 'red', 'transparent'),
    canvas: (painter, at) =>
      painter.drawCanvas(at, (context) => ((context.fillStyle = 'red'), context.fillRect(0, 0, 9, 9))),
  };

  test.each(Object.keys(ways))('a %s paints its own pixels, and is clipped at the edges', (way) => {
    for (const at of [box, { ...box, x: -2, y: -2 }, { ...box, x: 14, y: 14 }, { ...box, x: 40 }]) {
      const { frame, painter } = canvas(pixelFormat);
      ways[way](painter, at);
      for (let y = 0; y < 16; y++) {
        for (let x = 0; x < 16; x++) {
          const inside = x >= at.x && x < at.x + 4 && y >= at.y && y < at.y + 4;
          expect(pixelAt(frame, x, y).map((level) => Math.round(level / 5) * 5)).toEqual(
            inside ? [255, 0, 0] : [0, 0, 255],
          );
        }
      }
    }
  });

  test('an edge through a chroma sample blends it, in the same way for rectangles and sprites', () => {
    const [a, b] = [canvas(pixelFormat), canvas(pixelFormat)];
    ways.rect(a.painter, { ...box, x: 5, y: 7 });
    ways.sprite(b.painter, { x: 5, y: 7 });
    expect(b.frame.planes).toEqual(a.frame.planes);
  });
});

test('half-transparent white on black is mid grey', () => {
  const { painter, codes } = canvas('yuv420p');
  painter.fill('black');
  painter.fill('rgba(255, 255, 255, 0.5)');
  expect(codes()).toEqual([126, 128, 128]);
});

test('a bad colour or place is an error', () => {
  const { painter } = canvas('yuv420p');
  expect(() => painter.fill('blurple')).toThrow(/blurple/);
  expect(() => painter.fillRect({ x: NaN, y: 0, width: 1, height: 1 }, 'red')).toThrow(/finite/);
});
