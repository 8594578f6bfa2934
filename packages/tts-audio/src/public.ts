export { espeakEngine } from './espeak.js';
export { fliteEngine } from './flite.js';
export type { Speech, SpeechEngine, SpeechRequest } from './speech-engine.js';
export type { SpeechOptions } from './speech-options.js';
export { spokenTrack, type SpokenTrackOptions } from './spoken-track.js';
