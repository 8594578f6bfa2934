export * from './public.js';

// For the other packages only.
export { mezzaninePaths } from './annotate/annotation.js';
export { SCRIPTS_GREEN_BELOW } from './annotate/contradictions.js';
export { CODEC_NAMES } from './annotate/rewrite-metadata.js';
export { parsePluginReference } from './recipe/plugins.js';
