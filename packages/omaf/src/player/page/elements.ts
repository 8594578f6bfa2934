const byId = <Kind extends HTMLElement>(id: string): Kind => document.getElementById(id) as Kind;

/** The parts of `pageMarkup`. */
export const ELEMENTS = {
  view: byId<HTMLCanvasElement>('view'),
  map: byId<HTMLCanvasElement>('map'),
  tiles: byId('tiles'),
  message: byId('message'),
  status: byId('status'),
  play: byId('play'),
  sound: byId('sound'),
  reset: byId('reset'),
  seek: byId<HTMLInputElement>('seek'),
  image: byId<HTMLSelectElement>('image'),
  eye: byId<HTMLSelectElement>('eye'),
} as const;

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

export function setText(element: HTMLElement, text: string): void {
  if (element.textContent !== text) element.textContent = text;
}

export function showFailure(error: unknown): void {
  document.body.dataset['state'] = 'failed';
  Object.assign(ELEMENTS.message, { hidden: false, textContent: messageOf(error) });
}

export const hasFailed = (): boolean => document.body.dataset['state'] === 'failed';
