import type { Viewport } from '../choose-track.js';
import { ELEMENTS, setText } from './elements.js';
import type { Gaze } from './gaze.js';
import { QualityMap } from './quality-map.js';
import { Renderer } from './renderer.js';
import type { Scene } from './scene.js';

const EYES: Readonly<Record<string, readonly number[]>> = { left: [0], right: [1], both: [0, 1] };

/** What the page shows: the view, the map and the line of status. It draws only after a change. */
export class Screen {
  readonly renderer = new Renderer(ELEMENTS.view);
  private readonly map = new QualityMap(ELEMENTS.map);
  private scene: Scene | undefined;
  /** What the view and the map were last drawn for. */
  private drawn: { view?: string; map?: string } = {};

  constructor(private readonly gaze: Gaze) {}

  get viewport(): Viewport {
    return this.gaze.viewport(this.eyes.length);
  }

  private get eyes(): readonly number[] {
    return (this.scene?.signalling.stereo && EYES[ELEMENTS.eye.value]) || [0];
  }

  show(source: VideoFrame | OffscreenCanvas, scene: Scene): void {
    this.renderer.load(source);
    this.scene = scene;
    delete this.drawn.view;
    ELEMENTS.message.hidden = true;
    ELEMENTS.eye.hidden = !scene.signalling.stereo;
    ELEMENTS.tiles.hidden = scene.places.length === 0;
  }

  /** `facts` join the line of status. */
  refresh(state: string, facts: readonly (string | undefined)[]): void {
    const { scene, viewport, eyes } = this;
    if (!scene) return;
    const view = JSON.stringify([viewport, eyes, ELEMENTS.view.clientWidth, devicePixelRatio]);
    const map = [view, scene.name, scene.isHigh].join();
    if (view !== this.drawn.view) this.renderer.draw(scene.signalling, viewport, eyes);
    if (map !== this.drawn.map && scene.places.length > 0) this.map.draw(scene, viewport, eyes[0]!);
    this.drawn = { view, map };
    const angles = `azimuth ${Math.round(viewport.azimuth)}°, elevation ${Math.round(viewport.elevation)}°`;
    setText(ELEMENTS.status, [angles, scene.name, ...facts].filter(Boolean).join(' · '));
    document.body.dataset['state'] = state;
  }
}
