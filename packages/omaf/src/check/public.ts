export { type ExtractedStream, extractOmaf, type ExtractOmafOptions } from './extract.js';
export { isOmaf } from './is-omaf.js';
export type { OmafFault, OmafFaultKind, OmafReport } from './report.js';
export { verifyOmaf } from './verify.js';
