export * from './public.js';

// For the other packages only.
export { INDICATOR_TONE } from './indicator-tones.js';
export { BEEP } from './sync-beeps.js';
export { addTone } from './tone.js';
export { endlessWav } from './loop-wav.js';
export { LOW_PASS } from './noise/filtered-noise.js';
export { noiseLength, noiseSchema, noiseSound } from './noise/noise-sound.js';
export { resampled } from './resample.js';
export { blocksOf, type Sound, SOUND_LIMITS, type SoundLayout } from './sound.js';
export { decodeWav, openWav } from './wav/read-wav.js';
export { WAV_BITS, wavDataSize, writeWav } from './wav/write-wav.js';
