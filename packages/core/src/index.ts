export * from './public.js';

// For the other packages only.
export { abortError, isMezzanineError, messageOf, systemCodeOf, throwIfAborted, toMezzanineError } from './errors.js';
export { commandLine, fileArgument, inputArguments, QUIET } from './ffmpeg/arguments.js';
export {
  askAhead,
  askTool,
  encoderPixelFormats,
  listFeatures,
  passthroughArguments,
  requireFeatures,
} from './ffmpeg/capabilities.js';
export { findEmbedded, findOnPath, locateTool } from './ffmpeg/locate.js';
export { type Packet, scanPackets } from './ffmpeg/packets.js';
export {
  audioStreams,
  mainVideoStream,
  type ProbedFile,
  type ProbedStream,
  probeFile,
  ratioValue,
} from './ffmpeg/probe.js';
export { type RawOutputs, startRawOutputs } from './ffmpeg/raw-outputs.js';
export { runTool, ToolProcess } from './ffmpeg/tool-process.js';
export { md5OfFile, readInput, statInput } from './files/input-file.js';
export { type Mp4Box, readMp4Boxes } from './files/mp4-boxes.js';
export { temporaryFolder } from './files/temporary-folder.js';
export { decodeText, readTextFile } from './files/text-file.js';
export { type OutputGuards, refuseInputs, writeOutputs } from './files/write-outputs.js';
export { isHdrOrWideGamut } from './format/colour-space.js';
export { LIMITS } from './format/limits.js';
export { nearestPixelFormat, pixelFormatsUpTo, pixelLayout } from './format/pixel-format.js';
export { parseResolution, sizeText } from './format/resolution.js';
export { createFormat, SAMPLE_RATE } from './format/stream-format.js';
export { describeValue, invalidOption, parseOptions } from './options.js';
export { canvasLibrary, maskOf } from './paint/canvas.js';
export { colourSchema } from './paint/colour.js';
export { damagedSource, decodingError, reportsDamage } from './source/damage.js';
export { Decoding } from './source/decoding.js';
export { inspectSource, type SourceInfo } from './source/inspect.js';
export { clipOf, requireFilters, type SharedClip, sharedClips } from './source/open-source.js';
export { checkSourceOptions, planSource, type SourcePlan } from './source/plan.js';
export { indexedInput } from './source/seek.js';
export { deinterleave, interleave } from './stream/audio-chunk.js';
export { originOf } from './stream/media-item.js';
export { readItems } from './stream/read-items.js';
export { bytesOf, frameByteLength } from './stream/video-frame.js';
export { nominalRate, parseFrameRate, rateArgument, rateText, rateThousandths } from './time/frame-rate.js';
export { sampleOfFrame, timeOfFrame } from './time/frame-time.js';
export { indicatorAt, indicatorSchema } from './time/indicator-frames.js';
export { clockText, parseSeconds } from './time/seconds.js';
export { FLASH_FRAMES, type SyncEvent, syncEventAt, syncSchedule, syncSchema } from './time/sync-schedule.js';
