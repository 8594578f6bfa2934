// Draws the labelled picture of docs/annotations.md. Run it after a build, when the layout has changed.
import { join } from 'node:path';
import { defineOverlay, preview, rasterise, testPattern, text } from 'wave-mezzanine';
import { ROOT } from './project.js';

/** Each stage's name, where it is written and what it points at, in shares of the frame. */
const CALLOUTS = [
  ['bit-pattern', [0.36, 0.13], [0.3, 0.055]],
  ['label', [0.24, 0.19], [0.142, 0.15]],
  ['edge-markers', [0.62, 0.17], [0.52, 0.08]],
  ['sync-flash', [0.8, 0.33], [0.88, 0.225]],
  ['qr-code', [0.52, 0.5], [0.23, 0.6]],
  ['timecode', [0.6, 0.68], [0.56, 0.78]],
  ['border', [0.88, 0.72], [1, 0.8]],
];
const INK = '#ffe9a8';

const leaders = defineOverlay({
  name: 'leaders',
  setup({ width, height }) {
    const lines = rasterise({ width, height }, (context) => {
      context.scale(width, height);
      for (const [, from, to] of CALLOUTS) {
        context.moveTo(...from);
        context.lineTo(...to);
      }
      context.resetTransform();
      Object.assign(context, { strokeStyle: INK, lineWidth: 3 }).stroke();
    });
    return (painter) => painter.drawSprite(lines, { x: 0, y: 0 });
  },
});
const names = CALLOUTS.map(([name, [x, y]]) =>
  text({ text: name, position: { x, y }, size: 0.04, colour: 'black', background: INK }),
);

await preview(testPattern({ resolution: '1280x720', frameRate: '29.97' }), join(ROOT, 'docs/images/annotations.png'), {
  label: 'L1',
  frames: [93],
  stages: (standard) => [...standard, leaders(), ...names],
});
