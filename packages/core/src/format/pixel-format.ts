/** The planar YUV layouts that a stream can have, by FFmpeg's names. */
export type PixelFormat = `yuv${'420' | '422' | '444'}p${'' | '10le' | '12le'}`;

export type Chroma = '420' | '422' | '444';
export type BitDepth = 8 | 10 | 12;

export interface PixelLayout {
  readonly chroma: Chroma;
  readonly bitDepth: BitDepth;
  /** A chroma sample covers 2^shift luma samples in that direction. */
  readonly shiftX: 0 | 1;
  readonly shiftY: 0 | 1;
}

export function pixelFormatOf(chroma: Chroma, bitDepth: BitDepth): PixelFormat {
  return bitDepth === 8 ? `yuv${chroma}p` : `yuv${chroma}p${bitDepth}le`;
}

export function pixelFormatsUpTo(maxDepth: BitDepth): PixelFormat[] {
  return ([8, 10, 12] as const)
    .filter((depth: BitDepth): boolean => depth <= maxDepth)
    .flatMap((depth: BitDepth): PixelFormat[] =>
      (['420', '422', '444'] as const).map((chroma: Chroma): PixelFormat => pixelFormatOf(chroma, depth)),
    );
}

export const PIXEL_FORMATS: readonly PixelFormat[] = pixelFormatsUpTo(12);

export function pixelLayout(format: PixelFormat): PixelLayout {
  const chroma = format.slice(3, 6) as Chroma;
  return {
    chroma,
    bitDepth: Number(format.slice(7, 9) || 8) as BitDepth,
    shiftX: chroma === '444' ? 0 : 1,
    shiftY: chroma === '420' ? 1 : 0,
  };
}

/** The candidate that loses least of `wanted`, and among those wastes least. */
export function nearestPixelFormat(wanted: PixelFormat, candidates: readonly PixelFormat[]): PixelFormat | undefined {
  const from = pixelLayout(wanted);
  const cost = (candidate: PixelFormat): number => {
    const to = pixelLayout(candidate);
    const gains = [(to.bitDepth - from.bitDepth) / 2, from.shiftX + from.shiftY - to.shiftX - to.shiftY];
    return gains.reduce((sum: number, gain: number): number => sum + (gain < 0 ? -10 * gain : gain), 0);
  };
  return candidates.toSorted((a: PixelFormat, b: PixelFormat): number => cost(a) - cost(b))[0];
}
