import type { Grid } from '@wave-mezzanine/core';
import QRCode from 'qrcode';

export const QUIET_ZONE_MODULES = 4;
const MIN_VERSION = 4;
/** Scoring all eight masks takes twelve times as long, and blurred codes read no better for it. */
const MASK = 2;

/** Without a byte-order mark ZBar guesses the encoding, and takes most UTF-8 for Shift JIS. */
export function qrBytes(payload: string): Buffer {
  return Buffer.from(/[\u0080-\uffff]/.test(payload) ? `\ufeff${payload}` : payload);
}

function create(payload: string, version?: number): QRCode.QRCode {
  // Always bytes, so that the version needed depends on the length alone.
  return QRCode.create([{ mode: 'byte', data: qrBytes(payload) }], {
    errorCorrectionLevel: 'H',
    version,
    maskPattern: MASK,
  });
}

/** The version for a whole stream: the observation framework expects the symbol never to change its size. */
export function qrVersionFor(longestPayload: string): number {
  return Math.max(MIN_VERSION, create(longestPayload).version);
}

/** Modules along one side, with the quiet zone. */
export function qrGridSide(version: number): number {
  return 17 + 4 * version + 2 * QUIET_ZONE_MODULES;
}

/** The symbol inside its quiet zone. */
export function qrSymbol(payload: string, version: number): Grid {
  const { size, data } = create(payload, version).modules;
  const side = qrGridSide(version);
  const cells = new Uint8Array(side * side);
  for (let row = 0; row < size; row++) {
    cells.set(data.subarray(row * size, (row + 1) * size), (row + QUIET_ZONE_MODULES) * side + QUIET_ZONE_MODULES);
  }
  return { columns: side, rows: side, cells };
}
