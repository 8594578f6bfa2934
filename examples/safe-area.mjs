// Outlines of the action-safe and title-safe areas, drawn once with the Canvas 2D API.
// Run: mezzanine annotate SOURCE OUT.mp4 --plugin ./safe-area.mjs
import { defineOverlay, rasterise, z } from 'wave-mezzanine';

// Under the QR code and the bit pattern, so that its lines cannot spoil them.
export const place = { before: 'qr-code' };

export default defineOverlay({
  name: 'safe-area',
  options: z.strictObject({
    margins: z.array(z.number().min(0).max(0.5)).default([0.035, 0.05]),
    colour: z.string().default('yellow'),
  }),
  setup({ width, height }, { margins, colour }) {
    const guide = rasterise({ width, height }, (context) => {
      context.strokeStyle = colour;
      context.lineWidth = 2 * Math.ceil(height / 1080);
      for (const margin of margins) {
        const [x, y] = [Math.round(margin * width), Math.round(margin * height)];
        context.strokeRect(x, y, width - 2 * x, height - 2 * y);
      }
    });
    return (painter) => painter.drawSprite(guide, { x: 0, y: 0 });
  },
});
