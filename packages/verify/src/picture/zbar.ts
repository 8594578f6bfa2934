import { MezzanineError, type Size } from '@wave-mezzanine/core';
import type * as ZBar from '@undecaf/zbar-wasm';

/** One byte a pixel, row after row, from 0 for black to 255 for white. */
export interface GreyPicture extends Size {
  readonly levels: Uint8Array;
}

let loading: Promise<{ zbar: typeof ZBar; scanner: ZBar.ZBarScanner }> | undefined;

/** ZBar is under the LGPL, so it stays a package of its own, which a user can replace or leave out. */
async function load(): NonNullable<typeof loading> {
  const zbar = await import('@undecaf/zbar-wasm').catch((cause: unknown): never => {
    throw new MezzanineError('INVALID_OPTION', 'The ZBar reader is not installed.', {
      remedy: 'Run "npm install @undecaf/zbar-wasm", or use the default reader.',
      cause,
    });
  });
  const scanner = await zbar.ZBarScanner.create();
  scanner.setConfig(zbar.ZBarSymbolType.ZBAR_NONE, zbar.ZBarConfigType.ZBAR_CFG_ENABLE, 0);
  scanner.setConfig(zbar.ZBarSymbolType.ZBAR_QRCODE, zbar.ZBarConfigType.ZBAR_CFG_ENABLE, 1);
  return { zbar, scanner };
}

/** The texts of a picture's white-on-black QR codes, read as WAVE's observation framework does: inverted, by ZBar. */
export async function readWithZbar({ width, height, levels }: GreyPicture): Promise<string[]> {
  const { zbar, scanner } = await (loading ??= load());
  const inverted = new Uint8Array(width * height);
  for (let index = 0; index < inverted.length; index++) inverted[index] = 255 - levels[index]!;
  const image = await zbar.ZBarImage.createFromGrayBuffer(width, height, inverted.buffer);
  try {
    // With no pause between the scan and its results, jobs that run side by side can share the scanner.
    scanner.scan(image);
    return image.getSymbols().map((symbol: ZBar.ZBarSymbol): string => symbol.decode());
  } finally {
    image.destroy();
  }
}
