// A third party's code, which check-install.js compiles and runs against the installed package.
import { defineOverlay, pixelAt, renderFrame, z } from 'wave-mezzanine';
import { gain } from 'wave-mezzanine/audio';
import type { Stage } from 'wave-mezzanine/core';

const corner = defineOverlay({
  name: 'corner',
  options: z.strictObject({ side: z.number(), colour: z.string().default('white') }),
  setup:
    (_format, { side, colour }) =>
    (painter) =>
      painter.fillRect({ x: 0, y: 0, width: side, height: side }, colour),
});
export default corner;

// @ts-expect-error The options' types are inferred from the schema.
export const wrongType = (): Stage => corner({ side: 'wide' });
// @ts-expect-error So is which of them are required.
export const missingOption = (): Stage => corner();

const frame = await renderFrame([corner({ side: 8 }), gain({ factor: 1 })], 1, { resolution: '320x180' });
if (pixelAt(frame, 4, 4).join() !== '255,255,255') throw new Error('The overlay did not paint.');
