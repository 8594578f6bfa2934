export * from './public.js';

// For the other packages only.
export { summariseFaults, verifyText } from './summary.js';
export { PictureDecoding } from './decoding.js';
export { asFileError } from './file-error.js';
export { outOfOrder } from './frames/order.js';
export { type GreyPicture, readWithZbar } from './picture/zbar.js';
export { scanFile, type ScanOptions, type TimedReading } from './scan.js';
export { type VideoInput, videoInputOf } from './video-input.js';
export { loadMpdVerifier } from './verify-mpd.js';
export { looksLikeMezzanine, lumaReader } from './picture/luma-reader.js';
