import {
  type Colour,
  defineOverlay,
  type Draw,
  type Painter,
  type StageFactory,
  type StreamFormat,
} from '@wave-mezzanine/core';

/**
 * A white line around the frame with a black one inside it, each one pixel wide. It shows any cropping.
 *
 * @example
 * clip.pipe(border());
 */
export const border: StageFactory<Record<string, never>> = defineOverlay({
  name: 'border',
  setup({ width, height }: StreamFormat): Draw {
    const outline = (painter: Painter, thickness: number, colour: Colour): void => {
      for (const y of [0, height - thickness]) painter.fillRect({ x: 0, y, width, height: thickness }, colour);
      for (const x of [0, width - thickness]) painter.fillRect({ x, y: 0, width: thickness, height }, colour);
    };
    return (painter: Painter): void => {
      // Black goes under both lines, so that the chroma samples they share keep none of the picture's colour.
      outline(painter, 2, 'black');
      outline(painter, 1, 'white');
    };
  },
});
