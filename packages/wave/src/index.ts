export * from './public.js';

// For the other packages only.
export { mezzaninePaths } from './annotate/annotation.js';
export { parsePluginReference } from './recipe/plugins.js';
