export { gain, type GainOptions } from './gain.js';
export { indicatorTones } from './indicator-tones.js';
export { syncBeeps } from './sync-beeps.js';
