import type { Fields } from '../bits/fields.js';
import type { ColourCodes } from '../boxes/sample-entries.js';

export interface Ratio {
  readonly width: number;
  readonly height: number;
}

export interface AspectRatio extends Partial<Ratio> {
  /** An entry of the standard's table, or 255 where the ratio follows. */
  readonly idc: number;
}

export interface VideoSignal {
  /** 5 is "unspecified". */
  readonly format: number;
  readonly fullRange: boolean;
  readonly colour?: ColourCodes | undefined;
}

/** How the video usability information (VUI) of AVC and of HEVC both start. */
export interface VuiHead {
  readonly aspectRatio?: AspectRatio | undefined;
  readonly overscan?: { readonly appropriate: boolean } | undefined;
  readonly signal?: VideoSignal | undefined;
  readonly chromaLocation?: { readonly top: number; readonly bottom: number } | undefined;
}

/** A tick is a field in AVC, and a frame in HEVC. */
export interface Timing {
  readonly unitsInTick: number;
  readonly timeScale: number;
}

/** What is cut from each edge, in chroma samples. */
export interface Window {
  readonly left: number;
  readonly right: number;
  readonly top: number;
  readonly bottom: number;
}

const EXTENDED = 255;
const TABLE = '0:0 1:1 12:11 10:11 16:11 40:33 24:11 20:11 32:11 80:33 18:11 15:11 64:33 160:99 4:3 3:2 2:1'.split(' ');

/** For a pixel's shape in lowest terms. */
export function aspectRatioOf({ width, height }: Ratio): AspectRatio {
  const idc = TABLE.indexOf(`${width}:${height}`);
  return idc > 0 ? { idc } : { idc: EXTENDED, width, height };
}

/** Square where the VUI does not say. */
export function pixelShapeOf(vui: VuiHead | undefined): Ratio {
  const { idc, ...stated }: AspectRatio = vui?.aspectRatio ?? { idc: 0 };
  const [width, height] = idc === EXTENDED ? [stated.width, stated.height] : (TABLE[idc]?.split(':').map(Number) ?? []);
  return width && height ? { width, height } : { width: 1, height: 1 };
}

export function window(f: Fields<Window>): void {
  for (const edge of ['left', 'right', 'top', 'bottom'] as const) f.ue(edge);
}

/** The size that is left of a coded picture. `rowsInUnit` is 2 for AVC that may have fields. */
export function croppedSize(
  { width, height }: Ratio,
  crop: Window | undefined,
  chromaFormat: number,
  rowsInUnit: number = 1,
): Ratio {
  const { left = 0, right = 0, top = 0, bottom = 0 } = crop ?? {};
  return {
    width: width - (chromaFormat === 1 || chromaFormat === 2 ? 2 : 1) * (left + right),
    height: height - (chromaFormat === 1 ? 2 : 1) * rowsInUnit * (top + bottom),
  };
}

function signal(f: Fields<VideoSignal>): void {
  f.uint('format', 3);
  f.flag('fullRange');
  f.optional('colour', (colour: Fields<ColourCodes>): void => {
    for (const key of ['primaries', 'transfer', 'matrix'] as const) colour.uint(key, 8);
  });
}

export function vuiHead<Vui extends VuiHead>(fields: Fields<Vui>): void {
  const f = fields as unknown as Fields<VuiHead>;
  f.optional('aspectRatio', (ratio: Fields<AspectRatio>): void => {
    if (ratio.uint('idc', 8) !== EXTENDED) return;
    ratio.uint('width', 16);
    ratio.uint('height', 16);
  });
  f.optional(
    'overscan',
    (overscan: Fields<NonNullable<VuiHead['overscan']>>): void => void overscan.flag('appropriate'),
  );
  f.optional('signal', signal);
  f.optional('chromaLocation', (location: Fields<NonNullable<VuiHead['chromaLocation']>>): void => {
    location.ue('top');
    location.ue('bottom');
  });
}
