import { createSource, frameToSprite, pixelAt, readFrames } from '@wave-mezzanine/core';
import { expect, test } from 'vitest';
import {
  bitPattern,
  border,
  edgeMarkers,
  label,
  qrCode,
  readQrCodes,
  startEndFrames,
  syncFlash,
  text,
  timecode,
} from './index.js';

async function render(stage, { number = 3, notices = [], ...format } = {}) {
  const grey = createSource({ frameRate: '29.97', ...format }, () => ({ video: (painter) => painter.fill('gray') }));
  const stream = grey.excerpt(number - 1, 1).pipe(stage);
  for await (const frame of readFrames(stream, { onNotice: ({ code }) => notices.push(code) })) return frame;
}

/** The x, y, width and height of what is no longer grey. */
function painted({ planes: [{ samples, width }] }) {
  let [left, top, right, bottom] = [Infinity, Infinity, 0, 0];
  samples.forEach((luma, i) => {
    if (luma === 126) return;
    const [x, y] = [i % width, Math.floor(i / width)];
    [left, top, right, bottom] = [Math.min(left, x), Math.min(top, y), Math.max(right, x), Math.max(bottom, y)];
  });
  return [left, top, right - left + 1, bottom - top + 1];
}

test.each([
  ['label', label({ label: 'L1' }), [174, 119, 98, 63], [36, 23, 40, 31]],
  ['timecode', timecode(), [423, 842, 1073, 77], [95, 204, 290, 34]],
  ['QR code', qrCode(), [188, 266, 544, 544], [44, 63, 140, 140]],
  ['flash', syncFlash(), [1641, 108, 135, 135], [410, 27, 34, 34]],
  ['bit pattern', bitPattern(), [16, 16, 848, 48], [4, 4, 212, 12]],
])('the %s works alone, in the place that WAVE gives it', async (_name, stage, at1080, at270) => {
  expect(painted(await render(stage))).toEqual(at1080);
  expect(painted(await render(stage, { resolution: '480x270' }))).toEqual(at270);
});

test('the timecode’s box never moves', async () => {
  const at = async (number) => painted(await render(timecode(), { resolution: '480x270', duration: 7200, number }));
  expect(await at(111_111)).toEqual(await at(1));
});

test('the border is white outside and black inside', async () => {
  const frame = await render(border(), { resolution: '64x36' });
  expect([0, 1, 2, 61, 62, 63].map((x) => pixelAt(frame, x, 18)[1])).toEqual([255, 0, 128, 128, 0, 255]);
  expect([0, 1, 2, 33, 34, 35].map((y) => pixelAt(frame, 32, y)[1])).toEqual([255, 0, 128, 128, 0, 255]);
});

test('the markers are red triangles that point at the edges', async () => {
  const frame = await render(edgeMarkers());
  const isRed = ([x, y]) => pixelAt(frame, x, y)[0] > 250 && pixelAt(frame, x, y)[1] < 5;
  expect(
    [
      [960, 6],
      [916, 84],
      [960, 1073],
      [6, 540],
      [96, 490],
      [1913, 540],
    ].map(isRed),
  ).not.toContain(false);
  expect(
    [
      [916, 6],
      [960, 88],
      [6, 490],
      [102, 540],
    ].map(isRed),
  ).not.toContain(true);
});

test('only the chosen ends are coloured', async () => {
  const at = async (number, options) =>
    pixelAt(await render(startEndFrames(options), { resolution: '64x36', number }), 9, 9);
  const [green, red, grey] = [await at(1), await at(1798), [128, 128, 128]];
  expect([green[1], red[0]].map((level) => Math.round(level / 4))).toEqual([25, 35]);
  expect([await at(2), await at(1, { start: false }), await at(1798, { end: false })]).toEqual([grey, grey, grey]);
});

test.each([
  [4, ['bottom left', 'bottom right', 'top right', 'top left']],
  [2, ['bottom left', 'top left', 'bottom left', 'top left']],
])('with %i positions the code goes %j', async (positions, expected) => {
  const places = [];
  for (const number of [1, 2, 3, 4]) {
    const [{ corners }] = await readQrCodes(
      frameToSprite(await render(qrCode({ positions }), { resolution: '640x360', number })),
    );
    places.push(`${corners[0].y < 180 ? 'top' : 'bottom'} ${corners[0].x < 154 ? 'left' : 'right'}`);
  }
  expect(places).toEqual(expected);
});

test.each([
  ['L1', 4],
  ['a-longer-label', 5],
  ['Ελλάδα; it’s:50%', 6],
])('the label %j is held whole, in version %i', async (text, version) => {
  const frame = await render(qrCode({ label: text }), { resolution: '1280x720', frameRate: 30, number: 1800 });
  expect(await readQrCodes(frameToSprite(frame))).toMatchObject([{ text: `${text};00:01:00.000;0001800;30`, version }]);
});

test.each(['1080x1920', '640x480', '720x720', '2560x1080'])(
  'at %s, the longest label and the timecode stay inside',
  async (resolution) => {
    const [width, height] = resolution.split('x').map(Number);
    const [x, , labelWidth] = painted(await render(label({ label: 'W'.repeat(64) }), { resolution }));
    expect([x > 0, x + labelWidth < 0.925 * width - height / 8]).toEqual([true, true]);
    const [left, , timeWidth] = painted(await render(timecode(), { resolution }));
    expect([left > 1, left + timeWidth < width - 1]).toEqual([true, true]);
  },
);

test('a frame too narrow for the QR codes is refused, with the reason', async () => {
  await expect(render(qrCode(), { resolution: '400x1000' })).rejects.toMatchObject({
    code: 'DOES_NOT_FIT',
    message: expect.stringMatching(/^qr-code: .*400x1000/),
  });
});

test.each([
  [qrCode(), '320x180', ['QR_TOO_SMALL']],
  [bitPattern(), '320x180', ['BIT_PATTERN_TOO_SMALL']],
  [qrCode({ frameNumberPadding: 5 }), '480x270', ['PADDING_NOT_STANDARD']],
  [label({ label: 'a\u0378' }), '480x270', ['GLYPHS_MISSING']],
  [label({ label: 'Жук é' }), '480x270', []],
  [qrCode(), '480x270', []],
])('what may not be readable gets a notice (%#)', async (stage, resolution, expected) => {
  const notices = [];
  await render(stage, { resolution, notices });
  expect(notices).toEqual(expected);
});

test.each([
  ['a long line', { text: 'wide '.repeat(30) }],
  ['a line near the right edge', { text: 'wide '.repeat(8), align: 'left', position: { x: 0.6, y: 0.5 } }],
  ['many lines', { text: 'tall\n'.repeat(30) }],
  ['a line anchored in a corner', { text: 'corner', position: { x: 0, y: 0 } }],
])('text shows all of %s', async (_name, options) => {
  // A letter that lies outside the frame would add no ink.
  const ink = async (content) => {
    const frame = await render(text({ ...options, text: content, background: 'transparent' }));
    return frame.planes[0].samples.filter((luma) => luma > 126).length;
  };
  const whole = await ink(options.text);
  expect(await ink(options.text.replace(/\w(?=\s*$)/, ' '))).toBeLessThan(whole);
  expect(await ink(options.text.replace(/\w/, ' '))).toBeLessThan(whole);
});

test('text takes centre for center', async () => {
  const [british, american] = await Promise.all(
    ['centre', 'center'].map((align) => render(text({ text: 'A1', align }))),
  );
  expect(painted(british)).toEqual(painted(american));
});
