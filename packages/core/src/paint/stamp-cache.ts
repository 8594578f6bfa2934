import type { Triple } from './colour.js';
import { checkLength, type Mask, type Sprite } from './images.js';
import type { Ink, Palette } from './palette.js';
import type { Point } from './rect.js';
import { chromaPhase, prepareStamp, type Stamp, type StampImage } from './stamp.js';

/** Bounds the cache where one mask is painted in ever new colours. */
const MAX_STAMPS_PER_IMAGE = 16;

const stamps = new WeakMap<Palette, WeakMap<Mask | Sprite, Map<string, Stamp>>>();

function remembered(
  palette: Palette,
  owner: Mask | Sprite,
  variant: string,
  at: Point,
  image: () => StampImage,
): Stamp {
  let byImage = stamps.get(palette);
  if (!byImage) stamps.set(palette, (byImage = new WeakMap()));
  let variants = byImage.get(owner);
  if (!variants) byImage.set(owner, (variants = new Map<string, Stamp>()));
  const phase = chromaPhase(palette, at);
  const key = `${phase.x}${phase.y}${variant}`;
  let stamp = variants.get(key);
  if (!stamp) {
    if (variants.size === MAX_STAMPS_PER_IMAGE) variants.clear();
    variants.set(key, (stamp = prepareStamp(image(), palette, at)));
  }
  return stamp;
}

export function maskStamp(palette: Palette, mask: Mask, ink: Ink, at: Point): Stamp {
  return remembered(palette, mask, `${ink.codes.join()},${ink.alpha}`, at, (): StampImage => {
    const { width, height, coverage } = mask;
    checkLength("a mask's coverage", coverage, width * height);
    return {
      width,
      height,
      alphaAt: (pixel: number): number => (coverage[pixel]! * ink.alpha) / 255,
      codesAt: (): Triple => ink.codes,
    };
  });
}

export function spriteStamp(palette: Palette, sprite: Sprite, at: Point): Stamp {
  return remembered(palette, sprite, '', at, (): StampImage => {
    const { width, height, rgba } = sprite;
    checkLength("a sprite's rgba", rgba, width * height * 4);
    // Artwork is mostly runs of one colour.
    let last: { packed: number; codes: Triple } | undefined;
    return {
      width,
      height,
      alphaAt: (pixel: number): number => rgba[pixel * 4 + 3]!,
      codesAt: (pixel: number): Triple => {
        const rgb: Triple = [rgba[pixel * 4]!, rgba[pixel * 4 + 1]!, rgba[pixel * 4 + 2]!];
        const packed = (rgb[0] << 16) | (rgb[1] << 8) | rgb[2];
        if (last?.packed !== packed) last = { packed, codes: palette.toCodes(rgb) };
        return last.codes;
      },
    };
  });
}
