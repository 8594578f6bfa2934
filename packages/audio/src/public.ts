export { gain, type GainOptions } from './gain.js';
export { indicatorTones } from './indicator-tones.js';
export { syncBeeps } from './sync-beeps.js';
export { loopWav, type LoopWavOptions } from './loop-wav.js';
export { noise, type NoiseOptions } from './noise.js';
