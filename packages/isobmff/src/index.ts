// Nothing here is public: these names are for the other packages, and for pages that they serve to a browser.
export { BitReader } from './bits/bit-reader.js';
export { BitWriter } from './bits/bit-writer.js';
export * from './bits/bytes.js';
export * from './bits/fields.js';
export * from './boxes/box.js';
export * from './boxes/esds.js';
export * from './boxes/fragment-boxes.js';
export {
  type Brands,
  type Edit,
  elst,
  ftyp,
  hdlr,
  mdhd,
  mvhd,
  stsd,
  styp,
  tkhd,
  trackReference,
} from './boxes/movie-boxes.js';
export * from './boxes/protection-boxes.js';
export * from './boxes/sample-entries.js';
export { damaged, FORMAT_LIMITS, FormatError, required, unsupported } from './errors.js';
export * from './mp4/byte-source.js';
export * from './mp4/common-encryption.js';
export * from './mp4/content-key.js';
export * from './mp4/read-fragments.js';
export * from './mp4/read-movie.js';
export * from './mp4/read-samples.js';
export * from './mp4/sample-description.js';
export * from './mp4/write-fragment.js';
export * from './mp4/write-init.js';
export * from './mpd/read-mpd.js';
export { readXml } from './mpd/read-xml.js';
export * from './mpd/schemes.js';
export { extendTimeline, type SegmentRun, timelineElement, timelineEnd } from './mpd/timeline.js';
export { durationText, parseDuration } from './mpd/values.js';
export * from './mpd/xml.js';
export { avcPictureSize, type AvcPps, avcPps, type AvcSps, avcSps, type AvcVui } from './video/avc-parameter-sets.js';
export * from './video/configuration-records.js';
export type { HevcProfile } from './video/hevc-parts.js';
export * from './video/hevc-pps.js';
export * from './video/hevc-slice.js';
export * from './video/hevc-sps.js';
export * from './video/nal.js';
export * from './video/parameter-sets.js';
export * from './video/sei.js';
export { aspectRatioOf, pixelShapeOf, type Ratio, type Timing, type VuiHead } from './video/vui.js';
