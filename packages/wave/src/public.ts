export { annotate } from './annotate/annotate.js';
export type { AnnotateOptions, EditStages } from './annotate/annotation.js';
export type { AnnotateResult } from './annotate/describe.js';
export { rewriteMetadata } from './annotate/rewrite-metadata.js';
export type { MetadataHead, ReleaseOptions } from './metadata/release.js';
export type { SourceMetadata, VideoMetadata, VideoProperties } from './metadata/video-metadata.js';
export { insertStage, moveStage, replaceStage, type StagePlace, withoutStages } from './recipe/edit-stages.js';
export { type RecipeOptions, waveRecipe } from './recipe/wave-recipe.js';
export { loadStageChanges, type PluginReference, type StageChanges } from './recipe/plugins.js';
