export { type AudioDatabaseEntry, type AudioDatabaseResult, writeAudioDatabase } from './audio-database.js';
export { loopAudio, type LoopAudioOptions, type LoopAudioResult } from './loop-audio.js';
export { addSecondAudio, type SecondAudioOptions, type SecondAudioResult } from './second-audio.js';
export {
  type NoiseMetadata,
  type NoiseProperties,
  type NoiseResult,
  writeNoise,
  type WriteNoiseOptions,
} from './write-noise.js';
