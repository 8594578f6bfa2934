import { type ColourSpace, HLG, HLG_PEAK, isHdr, PQ, REFERENCE_WHITE } from '@wave-mezzanine/core';
import { HLG_LUT_FILE, hlgToPqLut } from './hlg-lut.js';

/** Light up to this share of reference white keeps its level; the rest is compressed into what remains. */
const KNEE = 0.5;

/** Scaling overshoots at sharp edges, so this comes after it. */
export const LEGAL_CODES = 'lutyuv=y=clipval:u=clipval:v=clipval';

export function needsToneMapping(colour: ColourSpace): boolean {
  return colour.primaries !== 'bt709' || colour.matrix !== 'bt709' || isHdr(colour);
}

/** The brightest light that the source is known to hold, in cd/m². */
function peakOf(colour: ColourSpace): number {
  if (colour.transfer !== PQ) return HLG_PEAK;
  const content = Number(colour.maxCll?.split(',')[0]);
  const display = Number(/L\((\d+)/.exec(colour.masteringDisplay ?? '')?.[1]) / 10_000;
  return Math.max(content || display || HLG_PEAK, 2 * REFERENCE_WHITE);
}

/** The files, by name, that `toneMapFilters` need in FFmpeg's working folder. */
export function toneMapFiles(colour: ColourSpace | undefined): Record<string, string> {
  return colour?.transfer === HLG ? { [HLG_LUT_FILE]: hlgToPqLut() } : {};
}

/** Converts a source to 8-bit 4:2:0 BT.709 by way of linear light, where 1 is reference white. */
export function toneMapFilters(colour: ColourSpace): string[] {
  const hdr = isHdr(colour);
  // SDR is shown by one curve, BT.1886, whatever the camera's was.
  const transfer = hdr ? PQ : 'bt709';
  return [
    `setparams=range=${colour.range}:color_primaries=${colour.primaries}:color_trc=${transfer}:colorspace=${colour.matrix}`,
    ...(colour.transfer === HLG
      ? ['zscale=r=full', 'format=gbrp16le', `lut3d=${HLG_LUT_FILE}:interp=tetrahedral`]
      : []),
    `zscale=t=linear:npl=${REFERENCE_WHITE}`,
    'format=gbrpf32le',
    'zscale=p=bt709',
    ...(hdr ? [`tonemap=mobius:param=${KNEE}:desat=0:peak=${(peakOf(colour) / REFERENCE_WHITE).toFixed(4)}`] : []),
    // Whole numbers clip what lies outside BT.709, which floats would carry into the YUV codes.
    'zscale=t=bt709',
    'format=gbrp16le',
    'zscale=m=bt709:r=limited',
    'format=yuv420p',
  ];
}
