// What users import. Each name here is a promise: see CONTRIBUTING.md.
export { type ErrorCode, type ErrorExtras, MezzanineError } from './errors.js';
export type { FormatChange } from './format/change-format.js';
export { type ColourSpace, isHdr } from './format/colour-space.js';
export type { PixelFormat } from './format/pixel-format.js';
export type { ResolutionInput, Size } from './format/resolution.js';
export type { AudioTrack, FormatOptions, ShapeOptions, StreamFormat } from './format/stream-format.js';
export type { JobControls, Notice, Progress } from './job.js';
export { type CanvasContext, type CanvasDrawing, rasterise } from './paint/canvas.js';
export type { Colour } from './paint/colour.js';
export type { Grid, Mask, Sprite } from './paint/images.js';
export type { Painter } from './paint/painter.js';
export { frameToSprite, pixelAt } from './paint/read-pixels.js';
export type { Point, Rect } from './paint/rect.js';
export { createSource, type GeneratorOptions, type SourceHandler } from './generate/create-source.js';
export { testPattern } from './generate/test-pattern.js';
export { type AudioHandler, defineAudioStage, type ProcessAudio } from './stage/define-audio-stage.js';
export { defineOverlay, type Draw, type OverlayHandler } from './stage/define-overlay.js';
export {
  applyStages,
  type NoOptions,
  type OptionsOf,
  type OptionsSchema,
  pipeClip,
  type Stage,
  type StageContext,
  type StageDefinition,
  type StageFactory,
} from './stage/stage.js';
export { resize, type ResizeOptions } from './edit/resize.js';
export { retime, type RetimeOptions } from './edit/retime.js';
export { splice } from './edit/splice.js';
export { trim, type TrimOptions } from './edit/trim.js';
export {
  type Convert,
  defineTransform,
  type Transform,
  type TransformDefinition,
  type TransformFormats,
  type TransformHandler,
} from './stage/define-transform.js';
export type { AudioChunk } from './stream/audio-chunk.js';
export type { Clip } from './stream/clip.js';
export { copyFrame } from './stream/ownership.js';
export { isAudioChunk, isVideoFrame, type MediaItem, pauseSource } from './stream/media-item.js';
export { readFrames } from './stream/read-items.js';
export type { Plane, VideoFrame } from './stream/video-frame.js';
export { type FrameRate, type FrameRateInput, rateNumber, rateText } from './time/frame-rate.js';
export type { IndicatorOptions } from './time/indicator-frames.js';
export type { TimeInput } from './time/seconds.js';
export type { SyncOptions } from './time/sync-schedule.js';
// For the schemas of plugins' options, so that a plugin needs no zod of its own and its types always match.
export { z } from 'zod';
export type { PixelShape } from './format/pixel-shape.js';
