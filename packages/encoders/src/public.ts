export type { EncoderAdapter, Profile, SemiPlanarFormat } from './adapter.js';
export { avcEncoder } from './avc.js';
export type { Codec } from './choose-encoder.js';
export { encode, type EncodeResult } from './encode.js';
export type { EncodedStream } from './encoder-run.js';
export type { EncodingOptions } from './encoder-settings.js';
export { describeFfmpeg, type FeatureReport, type FfmpegReport, type ToolReport } from './ffmpeg-report.js';
export { hevcEncoder } from './hevc.js';
