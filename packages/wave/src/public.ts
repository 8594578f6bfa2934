export { annotate } from './annotate/annotate.js';
export type { AnnotateOptions, EditStages } from './annotate/annotation.js';
export type { AnnotateResult } from './annotate/describe.js';
export { rewriteMetadata } from './annotate/rewrite-metadata.js';
export type { PieceOptions } from './pieces/cut.js';
export type { MetadataHead, ReleaseOptions } from './metadata/release.js';
export type { SourceMetadata, VideoMetadata, VideoProperties } from './metadata/video-metadata.js';
export { insertStage, moveStage, replaceStage, type StagePlace, withoutStages } from './recipe/edit-stages.js';
export { type RecipeOptions, waveRecipe } from './recipe/wave-recipe.js';
export { loadStageChanges, type PluginReference, type StageChanges } from './recipe/plugins.js';
export { type AudioDatabaseEntry, type AudioDatabaseResult, writeAudioDatabase } from './audio/audio-database.js';
export { loopAudio, type LoopAudioOptions, type LoopAudioResult } from './audio/loop-audio.js';
export { addSecondAudio, type SecondAudioOptions, type SecondAudioResult } from './audio/second-audio.js';
export {
  type NoiseMetadata,
  type NoiseProperties,
  type NoiseResult,
  writeNoise,
  type WriteNoiseOptions,
} from './audio/write-noise.js';
export { preview, type PreviewOptions, type PreviewResult } from './preview/preview.js';
export { renderFrame } from './preview/render-frame.js';
export type {
  BatchControls,
  BatchOptions,
  BatchProgress,
  BatchResult,
  StreamFailure,
  StreamOutcome,
} from './batch/batch-types.js';
export { type BatchSource, planBatch, type PlannedStream } from './batch/plan-batch.js';
export { runBatch } from './batch/run-batch.js';
export { builtInLadder } from './ladder/built-in-ladders.js';
export type { Ladder, LadderEntry } from './ladder/ladder.js';
export { parseLadder, readLadder } from './ladder/ladder-file.js';
