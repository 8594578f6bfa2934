export type { EncoderAdapter, Profile } from './adapter.js';
export { avcEncoder } from './avc.js';
export type { Codec } from './choose-encoder.js';
export { encode, type EncodeResult, type EncodingOptions } from './encode.js';
export { describeFfmpeg, type FeatureReport, type FfmpegReport, type ToolReport } from './ffmpeg-report.js';
export { hevcEncoder } from './hevc.js';
