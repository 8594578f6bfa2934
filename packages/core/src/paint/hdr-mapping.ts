import { type ColourSpace, HLG_PEAK, LUMA_WEIGHTS, PQ, PQ_PEAK, REFERENCE_WHITE } from '../format/colour-space.js';
import type { Triple } from './colour.js';

// The curves and matrices are those of ITU-R BT.2100 and BT.2087.
const BT709_TO_BT2020: readonly [Triple, Triple, Triple] = [
  [0.627404, 0.329283, 0.043313],
  [0.069097, 0.919541, 0.011362],
  [0.016391, 0.088013, 0.895596],
];
const BT2020_TO_BT709: readonly [Triple, Triple, Triple] = [
  [1.660491, -0.587641, -0.07285],
  [-0.12455, 1.132899, -0.008349],
  [-0.018151, -0.100579, 1.11873],
];
const [M1, M2, C1, C2, C3] = [2610 / 16384, 2523 / 32, 3424 / 4096, 2413 / 128, 2392 / 128];
const [A, B, C] = [0.17883277, 0.28466892, 0.55991073];
const HLG_GAMMA = 1.2;

export function mapTriple([a, b, c]: Triple, change: (value: number) => number): Triple {
  return [change(a), change(b), change(c)];
}

export const clampUnit = (value: number): number => Math.min(1, Math.max(0, value));
const dot = (a: Triple, b: Triple): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

function convertGamut(light: Triple, matrix: readonly [Triple, Triple, Triple], colour: ColourSpace): Triple {
  return colour.primaries === 'bt709' ? light : [dot(matrix[0], light), dot(matrix[1], light), dot(matrix[2], light)];
}

function luminance(light: Triple): number {
  const [red, blue] = LUMA_WEIGHTS['bt2020nc']!;
  return dot([red, 1 - red - blue, blue], light);
}

const srgbToLight = (v: number): number => (v <= 0.04045 ? v / 12.92 : ((v + 0.055) / 1.055) ** 2.4);
const lightToSrgb = (v: number): number => (v <= 0.0031308 ? v * 12.92 : 1.055 * v ** (1 / 2.4) - 0.055);
const hlgOetf = (v: number): number => (v <= 1 / 12 ? Math.sqrt(3 * v) : A * Math.log(12 * v - B) + C);
const hlgInverseOetf = (v: number): number => (v <= 0.5 ? (v * v) / 3 : (Math.exp((v - C) / A) + B) / 12);

export function hlgToNits(signal: Triple): Triple {
  const scene = mapTriple(signal, hlgInverseOetf);
  const toDisplay = HLG_PEAK * luminance(scene) ** (HLG_GAMMA - 1);
  return mapTriple(scene, (v: number): number => v * toDisplay);
}

export function nitsToPq(nits: number): number {
  const power = (nits / PQ_PEAK) ** M1;
  return ((C1 + C2 * power) / (1 + C3 * power)) ** M2;
}

function pqToNits(signal: number): number {
  const root = signal ** (1 / M2);
  return PQ_PEAK * (Math.max(root - C1, 0) / (C2 - C3 * root)) ** (1 / M1);
}

/** Maps sRGB (0 to 1) to a PQ or HLG signal, with white at the stream's graphics white. */
export function srgbToHdr(rgb: Triple, colour: ColourSpace): Triple {
  const white = colour.graphicsWhite ?? REFERENCE_WHITE;
  const nits = mapTriple(
    convertGamut(mapTriple(rgb, srgbToLight), BT709_TO_BT2020, colour),
    (v: number): number => v * white,
  );
  if (colour.transfer === PQ) return mapTriple(nits, nitsToPq);
  const level = luminance(nits) / HLG_PEAK;
  const toScene = level === 0 ? 0 : level ** (1 / HLG_GAMMA - 1) / HLG_PEAK;
  return mapTriple(nits, (v: number): number => hlgOetf(clampUnit(v * toScene)));
}

/** The inverse of `srgbToHdr`. What is brighter than graphics white is clipped. */
export function hdrToSrgb(signal: Triple, colour: ColourSpace): Triple {
  const nits = colour.transfer === PQ ? mapTriple(signal, pqToNits) : hlgToNits(signal);
  const white = colour.graphicsWhite ?? REFERENCE_WHITE;
  return mapTriple(convertGamut(nits, BT2020_TO_BT709, colour), (v: number): number =>
    lightToSrgb(clampUnit(v / white)),
  );
}
