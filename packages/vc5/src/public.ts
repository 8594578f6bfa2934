// Users import these from `wave-mezzanine/vc5`.
export type { Vc5Fault } from './check/faults.js';
export type { Vc5File } from './forms/case-file.js';
export { compareVc5, type CompareVc5Options, type Vc5Comparison, type Vc5Difference } from './jobs/compare.js';
export { convertVc5, type ConvertVc5Options } from './jobs/convert.js';
export { readVc5, type Vc5Chunk, type Vc5Tuple } from './jobs/show.js';
export { type Vc5Suite, type Vc5SuiteOptions, writeVc5Suite } from './jobs/suite.js';
export { unwrapVc5, type UnwrapVc5Options, type Vc5Payload } from './jobs/unwrap.js';
export { type Vc5Verdict, verifyVc5 } from './jobs/verify.js';
export { type Vc5Input, wrapVc5, type WrapVc5Options } from './jobs/wrap.js';
export type { Vc5Kind } from './payloads/kinds.js';
