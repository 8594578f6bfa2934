export * from './public.js';

// For the other packages only.
export { abortError, isMezzanineError, messageOf, systemCodeOf, throwIfAborted, toMezzanineError } from './errors.js';
export { isHdrOrWideGamut } from './format/colour-space.js';
export { fitInside } from './format/fit-inside.js';
export { LIMITS } from './format/limits.js';
export { nearestPixelFormat, pixelFormatsUpTo, pixelLayout } from './format/pixel-format.js';
export { parseResolution, sizeText } from './format/resolution.js';
export { createFormat, SAMPLE_RATE } from './format/stream-format.js';
export { describeValue, invalidOption, parseOptions } from './options.js';
export { canvasLibrary, maskOf } from './paint/canvas.js';
export { colourSchema } from './paint/colour.js';
export { deinterleave, interleave } from './stream/audio-chunk.js';
export { originOf } from './stream/media-item.js';
export { ItemReader } from './stream/item-reader.js';
export { recycle } from './stream/ownership.js';
export { describeFormat } from './format/describe-format.js';
export { readItems } from './stream/read-items.js';
export { bytesOf, frameByteLength } from './stream/video-frame.js';
export { nominalRate, parseFrameRate, rateArgument, rateThousandths } from './time/frame-rate.js';
export { sampleOfFrame, timeOfFrame } from './time/frame-time.js';
export { indicatorAt, indicatorSchema } from './time/indicator-frames.js';
export { clockText, parseSeconds } from './time/seconds.js';
export { FLASH_FRAMES, type SyncEvent, syncEventAt, syncSchedule, syncSchema } from './time/sync-schedule.js';
export { BT709, parseColourSpace, LUMA_WEIGHTS, HLG, HLG_PEAK, PQ, REFERENCE_WHITE } from './format/colour-space.js';
export { PIXEL_FORMATS, type BitDepth, type Chroma, pixelFormatOf } from './format/pixel-format.js';
export {
  mean,
  median,
  ascending,
  counted,
  greatest,
  least,
  numbersIn,
  rounded,
  type Span,
  spansOf,
  spansText,
  total,
} from './numbers.js';
export { hlgToNits, nitsToPq } from './paint/hdr-mapping.js';
export { createPainter } from './paint/painter.js';
export { type FrameRange, type ClipReader, createClip, isClip, notAClip } from './stream/clip.js';
export { rateFraction } from './time/frame-rate.js';
export { displayedSize } from './format/pixel-shape.js';
