import {
  type CanvasContext,
  defineOverlay,
  displayedSize,
  type Draw,
  type Mask,
  maskOf,
  type Painter,
  type Point,
  rasterise,
  type Rect,
  type StageFactory,
  type StreamFormat,
} from '@wave-mezzanine/core';
import { loadSprite } from '@wave-mezzanine/media';
import { z } from 'zod';
import { qrBackingRect, waveQrGrid } from './formats/layout.js';

/** Options of the edge markers. */
export interface EdgeMarkersOptions {
  /** An image with transparency, stretched over the whole frame in place of the triangles. */
  readonly image?: string | undefined;
}

const schema = z.strictObject({ image: z.string().min(1).optional() });

/** At 1920x1080. */
const MARKER = { width: 100, topHeight: 86, sideHeight: 115 };

type Corners = readonly [number, number, number, number, number, number];

/** `corners` are x, y pairs in shares of the box. */
function triangle(box: Rect, corners: Corners): { mask: Mask; at: Point } {
  const sprite = rasterise(box, (context: CanvasContext): void => {
    context.scale(box.width, box.height);
    context.moveTo(corners[0], corners[1]);
    context.lineTo(corners[2], corners[3]);
    context.lineTo(corners[4], corners[5]);
    context.fill();
  });
  return { mask: maskOf(sprite), at: box };
}

function triangles(format: StreamFormat): { mask: Mask; at: Point }[] {
  const pixels = (length: number): number => Math.max(1, Math.round(length));
  const width = pixels((MARKER.width * format.width) / 1920);
  const topHeight = pixels((MARKER.topHeight * format.height) / 1080);
  const sideHeight = pixels((MARKER.sideHeight * format.height) / 1080);
  const [x, y] = [(format.width - width) >> 1, (format.height - sideHeight) >> 1];
  // In a portrait frame the QR codes come close to the right edge, and would cover a whole-size marker.
  const displayed = displayedSize(format);
  const backing = qrBackingRect(waveQrGrid(displayed, 4));
  const gap = Math.floor(((displayed.width - backing.x - backing.width) * format.width) / displayed.width);
  const rightWidth = gap > 0 ? Math.min(width, gap) : width;
  return [
    triangle({ x, y: 0, width, height: topHeight }, [0.5, 0, 0, 1, 1, 1]),
    triangle({ x, y: format.height - topHeight, width, height: topHeight }, [0.5, 1, 0, 0, 1, 0]),
    triangle({ x: 0, y, width, height: sideHeight }, [0, 0.5, 1, 0, 1, 1]),
    triangle({ x: format.width - rightWidth, y, width: rightWidth, height: sideHeight }, [1, 0.5, 0, 0, 0, 1]),
  ];
}

/**
 * Four red triangles, each with its tip on the middle of an edge.
 *
 * @example
 * clip.pipe(edgeMarkers());
 */
export const edgeMarkers: StageFactory<EdgeMarkersOptions> = defineOverlay({
  name: 'edge-markers',
  options: schema,
  async setup(format: StreamFormat, { image }: z.output<typeof schema>): Promise<Draw> {
    if (image !== undefined) {
      const sprite = await loadSprite(image, format);
      return (painter: Painter): void => painter.drawSprite(sprite, { x: 0, y: 0 });
    }
    const markers = triangles(format);
    return (painter: Painter): void => {
      for (const { mask, at } of markers) painter.drawMask(mask, at, 'red');
    };
  },
});
