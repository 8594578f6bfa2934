export * from './public.js';

// For the other packages only.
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
export { runTool, ToolProcess, wasStopped } from './ffmpeg/tool-process.js';
export { areOneFile, foldedName, type Place, placeOf, refusesName, windowsObjection } from './files/file-names.js';
export {
  type CsvDelimiter,
  type CsvOptions,
  type CsvRow,
  type CsvTable,
  findHeader,
  type HeadedRows,
  parseCsv,
  readCsvFile,
} from './files/csv-file.js';
export { withFile, type ReadAt, readInput, statInput } from './files/input-file.js';
export { crcOfFile, md5OfFile } from './files/checksums.js';
export { type Mp4Box, readMp4Boxes } from './files/mp4-boxes.js';
export { temporaryFolder } from './files/temporary-folder.js';
export { decodeText, readTextFile } from './files/text-file.js';
export { type OutputGuards, refuseInputs, writeOutputs } from './files/write-outputs.js';
export { damagedSource, decodingError, reportsDamage } from './source/damage.js';
export { Decoding } from './source/decoding.js';
export { findSequence, sequenceFolder } from './source/image-sequence.js';
export { filesOf, inspectJobSource, inspectSource, pictureEstimateOf, type SourceInfo } from './source/inspect.js';
export { clipOf, planJobSource, requireFilters, type SharedClip, sharedClips } from './source/open-source.js';
export { checkSourceOptions, planSource, reachOf, type SourcePlan } from './source/plan.js';
export { indexedInput, storedPictureArguments } from './source/seek.js';
export { findLibvmaf } from './ffmpeg/find-libvmaf.js';
export { partialPath } from './files/partial-files.js';
export { soundOf } from './source/sound-of.js';
export { withFolderLock } from './files/folder-lock.js';
export { openRandomAccess, type RandomAccess } from './files/random-access.js';
export { writeFolder } from './files/write-folder.js';
export { inspectQuickly } from './source/inspect-quickly.js';
