export * from './public.js';

// For the other packages only.
export { mezzaninePaths } from './annotate/annotation.js';
export { SCRIPTS_GREEN_BELOW } from './annotate/contradictions.js';
export { CODEC_NAMES } from './annotate/rewrite-metadata.js';
export { parsePluginReference } from './recipe/plugins.js';
export { BatchMeter } from './batch/batch-meter.js';
export { batchResult, failureOf } from './batch/outcomes.js';
export { checkOutputNames } from './batch/output-names.js';
export { plannedStreamSchema, videosOf } from './batch/plan-batch.js';
export { prepareBatch } from './batch/prepare.js';
export { joinStream } from './batch/run-batch.js';
export { type PieceNumber, piecesToShare, runPiece } from './batch/stream-pieces.js';
export { onceEach } from './annotate/once-each.js';
export { loadKnownStages, pluginIdentities } from './pieces/known-stages.js';
export { piecesFolder } from './pieces/piece-store.js';
export { fingerprintOf, statePath } from './batch/stream-state.js';
export { licencePaths } from './metadata/video-metadata.js';
