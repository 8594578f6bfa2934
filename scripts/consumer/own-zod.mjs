// A plugin whose schema comes from its author's zod, which is another major version than ours.
import { defineOverlay } from 'wave-mezzanine';
import { z } from 'zod';

export default defineOverlay({
  name: 'own-zod',
  options: z.object({ colour: z.string().default('red') }),
  setup:
    ({ width, height }, { colour }) =>
    (painter) =>
      painter.fillRect({ x: width - 8, y: height - 8, width: 8, height: 8 }, colour),
});
