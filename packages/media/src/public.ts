// Users import these from `wave-mezzanine/core`.
export { loadSprite } from './files/load-sprite.js';
export { openSource } from './source/open-source.js';
export type { SourceOptions } from './source/plan.js';
export type { SourceReadingOptions } from './source/reading-options.js';
export type { ToolLocation } from './ffmpeg/locate.js';
