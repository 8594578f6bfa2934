export * from './public.js';

// For the other packages only.
export { acceptedPixelFormat, chooseEncoder, encodingSchema } from './choose-encoder.js';
export { encodePartial } from './encode.js';
export { AAC_ARGUMENTS, containerFor } from './encoder-command.js';
export { type NewTrack, remux } from './remux.js';
export { aacLayout } from './remux-layout.js';
export { inspectForRemux, type RemuxSource } from './remux-source.js';
export { loadLevelReader, settleLevel } from './settle-level.js';
export { encodeSound } from './encode-sound.js';
export { joinPieces, MAX_JOINABLE_RATE_NUMERATOR, type PictureFile } from './join-pieces.js';
export { parameterSetsOf } from './parameter-sets.js';
