export * from './public.js';

// For the other packages only.
export { INDICATOR_TONE } from './indicator-tones.js';
export { BEEP } from './sync-beeps.js';
