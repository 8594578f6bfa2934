import { type Orientation, RADIANS, wrapAzimuth } from '../../format/sphere.js';
import { reachOf, type Viewport } from '../choose-track.js';
import { ELEMENTS } from './elements.js';

const KEY_STEP = 15;
const FIELD = { least: 20, usual: 90, most: 140 } as const;
/** Leftwards, upwards, and wider. */
const KEYS = new Map<string, readonly [number, number, number]>([
  ['ArrowLeft', [1, 0, 0]],
  ['ArrowRight', [-1, 0, 0]],
  ['ArrowUp', [0, 1, 0]],
  ['ArrowDown', [0, -1, 0]],
  ['+', [0, 0, -1]],
  ['=', [0, 0, -1]],
  ['-', [0, 0, 1]],
]);

const clamp = (value: number, least: number, most: number): number => Math.max(least, Math.min(most, value));

/** Where the viewer looks. The address may say where to start, and the pointer and the keys move it. */
export class Gaze {
  private orientation: Orientation = { azimuth: 0, elevation: 0, tilt: 0 };
  private initial = this.orientation;
  /** Along the longer side of an eye's view. */
  private field: number = FIELD.usual;

  constructor(private readonly query: URLSearchParams) {
    const { view, reset } = ELEMENTS;
    let last: PointerEvent | undefined;
    view.onpointerdown = (event: PointerEvent): void => view.setPointerCapture((last = event).pointerId);
    view.onlostpointercapture = (): void => (last = undefined);
    view.onpointermove = (event: PointerEvent): void => {
      if (event.pointerId !== last?.pointerId) return;
      const step = this.viewport(1).down / view.clientHeight;
      this.move((event.clientX - last.clientX) * step, (event.clientY - last.clientY) * step, 0);
      last = event;
    };
    view.onwheel = (event: WheelEvent): void => {
      event.preventDefault();
      this.move(0, 0, 5 * Math.sign(event.deltaY));
    };
    addEventListener('keydown', (event: KeyboardEvent): void => {
      const steps = KEYS.get(event.key);
      const isForControl = event.target instanceof Element && event.target.matches('input, select');
      if (!steps || isForControl || event.ctrlKey || event.metaKey || event.altKey) return;
      event.preventDefault();
      this.move(KEY_STEP * steps[0], KEY_STEP * steps[1], KEY_STEP * steps[2]);
    });
    reset.onclick = (): void => this.start(this.initial);
  }

  /** `initial` is the content's own first view. */
  start(initial: Orientation = { azimuth: 0, elevation: 0, tilt: 0 }): void {
    const asked = (name: string, otherwise: number): number => {
      const value = parseFloat(this.query.get(name) ?? '');
      return Number.isFinite(value) ? value : otherwise;
    };
    this.initial = initial;
    this.orientation = {
      azimuth: asked('azimuth', initial.azimuth),
      elevation: asked('elevation', initial.elevation),
      tilt: initial.tilt,
    };
    this.field = asked('fov', FIELD.usual);
    this.move(0, 0, 0);
  }

  /** Of each of this many eyes, side by side. */
  viewport(eyes: number): Viewport {
    const [width, height] = [Math.max(1, ELEMENTS.view.clientWidth / eyes), Math.max(1, ELEMENTS.view.clientHeight)];
    const along = (side: number): number =>
      (2 * Math.atan((reachOf(this.field) * side) / Math.max(width, height))) / RADIANS;
    return { ...this.orientation, across: along(width), down: along(height) };
  }

  private move(left: number, up: number, wider: number): void {
    const { azimuth, elevation, tilt } = this.orientation;
    this.orientation = { azimuth: wrapAzimuth(azimuth + left), elevation: clamp(elevation + up, -90, 90), tilt };
    this.field = clamp(this.field + wider, FIELD.least, FIELD.most);
  }
}
