export * from './public.js';

// For the other packages only.
export { repeatedSpeech } from './repeated-speech.js';
export { speechSettings } from './speech-options.js';
