import { directionAt, positionOf } from '../../format/projection.js';
import { shownAt } from '../../format/signalling.js';
import { rayOf, tileAt, type Viewport } from '../choose-track.js';
import type { Scene } from './scene.js';

const COLOURS = { high: [46, 160, 87], low: [74, 80, 88], edge: [21, 24, 28] } as const;
const OUTLINE_STEPS = 48;

/** The whole sphere, with the front in the middle: which tiles are in high quality, and the outline of the view. */
export class QualityMap {
  private readonly context: CanvasRenderingContext2D;
  /** For each track and eye, the tile at each pixel, or -1. */
  private readonly charts = new Map<string, readonly number[]>();

  constructor(private readonly canvas: HTMLCanvasElement) {
    this.context = canvas.getContext('2d')!;
  }

  draw(scene: Scene, viewport: Viewport, eye: number): void {
    const { width, height } = this.canvas;
    const chart = this.chartOf(scene, eye);
    const image = this.context.createImageData(width, height);
    image.data.fill(255);
    for (const [index, tile] of chart.entries()) {
      const isEdge = tile < 0 || tile !== chart[index - 1] || tile !== chart[index - width];
      image.data.set(isEdge ? COLOURS.edge : scene.isHigh[tile] ? COLOURS.high : COLOURS.low, 4 * index);
    }
    this.context.putImageData(image, 0, 0);
    this.context.fillStyle = 'white';
    for (let step = 0; step <= OUTLINE_STEPS; step++) {
      const along = (2 * step) / OUTLINE_STEPS - 1;
      for (const ray of [-1, 1].flatMap((side: number): ReturnType<typeof rayOf>[] => [
        rayOf(viewport, along, side),
        rayOf(viewport, side, along),
      ])) {
        const [x, y] = positionOf('equirectangular', ray);
        this.context.fillRect(Math.floor(x * width), Math.floor(y * height), 1, 1);
      }
    }
  }

  private chartOf({ name, signalling, places }: Scene, eye: number): readonly number[] {
    const { width, height } = this.canvas;
    const key = `${name} ${eye}`;
    if (this.charts.has(key)) return this.charts.get(key)!;
    const chart = Array.from({ length: width * height }, (_: unknown, index: number): number => {
      const direction = directionAt('equirectangular', [
        ((index % width) + 0.5) / width,
        (Math.floor(index / width) + 0.5) / height,
      ]);
      const shown = shownAt(signalling, direction, eye);
      return shown ? tileAt(places, shown.position) : -1;
    });
    this.charts.set(key, chart);
    return chart;
  }
}
