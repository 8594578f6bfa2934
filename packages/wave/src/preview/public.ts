export { preview, type PreviewOptions, type PreviewResult } from './preview.js';
export { renderFrame } from './render-frame.js';
