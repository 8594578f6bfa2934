import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import type { Point, Sprite } from '@wave-mezzanine/core';
import type * as ZXing from 'zxing-wasm/reader';

/** A QR code found in a picture. */
export interface QrReading {
  readonly text: string;
  readonly version: number;
  /** Of the symbol without its quiet zone: top left, top right, bottom right, bottom left. */
  readonly corners: readonly [Point, Point, Point, Point];
}

/** The options of ZXing's that we use. Its own type would make users' compilers need Emscripten's. */
interface QrTuning {
  readonly tryHarder?: boolean;
  readonly tryInvert?: boolean;
  readonly tryRotate?: boolean;
  readonly tryDownscale?: boolean;
  readonly isPure?: boolean;
  readonly binarizer?: 'LocalAverage' | 'GlobalHistogram' | 'FixedThreshold' | 'BoolCast';
  readonly maxNumberOfSymbols?: number;
}

let library: Promise<typeof ZXing> | undefined;

async function loadLibrary(): Promise<typeof ZXing> {
  const zxing = await import('zxing-wasm/reader');
  // Left to itself, it would download its WebAssembly.
  const wasm = await readFile(createRequire(import.meta.url).resolve('zxing-wasm/reader/zxing_reader.wasm'));
  await zxing.prepareZXingModule({ overrides: { wasmBinary: new Uint8Array(wasm).buffer }, fireImmediately: true });
  return zxing;
}

/** Loads the decoder ahead of its first use, which reports any failure. */
export function prepareQrReader(): void {
  (library ??= loadLibrary()).catch((): void => undefined);
}

/** Finds the QR codes in a picture. By default it tries everything; `tuning` trades that for speed. */
export async function readQrCodes({ width, height, rgba }: Sprite, tuning: QrTuning = {}): Promise<QrReading[]> {
  const zxing = await (library ??= loadLibrary());
  // It takes any object shaped like the browser's ImageData.
  const results = await zxing.readBarcodes(
    { width, height, data: rgba },
    { formats: ['QRCode'], tryInvert: true, ...tuning },
  );
  return results.map(({ bytes, extra, position }: ZXing.ReadResult): QrReading => ({
    text: new TextDecoder().decode(bytes),
    version: Number((JSON.parse(extra || '{}') as { Version?: string }).Version),
    corners: [position.topLeft, position.topRight, position.bottomRight, position.bottomLeft],
  }));
}
