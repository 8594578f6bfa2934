export * from './public.js';

// For the other packages only: the formats that the writer and the reader share.
export { type BitPatternFields, decodeBitPattern } from './formats/bit-pattern-code.js';
export {
  BIT_PATTERN_COLUMNS,
  BIT_PATTERN_ROWS,
  bitPatternRect,
  flashRect,
  INDICATOR_COLOURS,
  qrBackingRect,
  qrCellRect,
  type QrGrid,
  waveQrGrid,
} from './formats/layout.js';
export { labelSchema, paddingSchema, parseQrPayload, qrPayload, type QrPayloadFields } from './formats/qr-payload.js';
export { QUIET_ZONE_MODULES, qrGridSide } from './formats/qr-symbol.js';
export { prepareQrReader, type QrReading, readQrCodes } from './formats/qr-reader.js';
