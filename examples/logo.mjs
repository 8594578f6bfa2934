// A logo from a PNG, at the bottom right. Its height is a share of the frame's, so it suits any size.
// Run: mezzanine annotate SOURCE OUT.mp4 --plugin './logo.mjs={"file":"logo.png"}'
import { defineOverlay, loadSprite, z } from 'wave-mezzanine';

export default defineOverlay({
  name: 'logo',
  options: z.strictObject({ file: z.string(), height: z.number().positive().max(1).default(0.1) }),
  async setup(format, { file, height }) {
    const logo = await loadSprite(file, { height: height * format.height });
    const corner = { x: 0.95 * format.width - logo.width, y: 0.95 * format.height - logo.height };
    return (painter) => painter.drawSprite(logo, corner);
  },
});
