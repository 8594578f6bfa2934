import { defineOverlay, pixelAt, testPattern } from '@wave-mezzanine/core';
import { filter } from 'rxjs';
import { expect, it } from 'vitest';
import { renderFrame } from './render-frame.js';

const shape = { resolution: '140x80', duration: 1 };

it('draws only the frame asked for, passes notices on, and disposes of the stage', async () => {
  const events = [];
  const dot = defineOverlay({
    name: 'dot',
    setup(_format, _options, context) {
      context.notify('ready');
      return {
        draw(painter, { number }) {
          events.push(number);
          painter.fillRect({ x: number, y: 0, width: 1, height: 1 }, 'white');
        },
        dispose: () => void events.push('disposed'),
      };
    },
  });
  const frame = await renderFrame(dot(), 30, shape, { onNotice: ({ message }) => events.push(message) });
  expect([29, 30, 31].map((x) => pixelAt(frame, x, 0)[0])).toEqual([0, 255, 0]);
  expect(events.toSorted()).toEqual([30, 'disposed', 'dot: ready']);
});

it('takes its picture from a clip', async () => {
  expect(pixelAt(await renderFrame([], 1, testPattern(shape)), 10, 10)).toEqual([191, 191, 191]);
});

it.each([0, 31, 1.5, NaN])('refuses frame %d', async (number) => {
  await expect(renderFrame([], number, shape)).rejects.toThrow('from 1 to 30');
});

it('says so when a stage drops the frame', async () => {
  await expect(renderFrame([filter(() => false)], 2, shape)).rejects.toThrow('dropped frame 2');
});
