import { hlgToNits, nitsToPq } from '@wave-mezzanine/core';

export const HLG_LUT_FILE = 'hlg-to-pq.cube';
const POINTS = 33;

/**
 * A table from HLG to the PQ signal of the same light. zscale's own HLG curve is either fast and oversaturated,
 * or slow and, in older builds, wrong. The two signals are so alike that interpolating between them loses nothing.
 */
export function hlgToPqLut(): string {
  const lines = [`LUT_3D_SIZE ${POINTS}`];
  for (let point = 0; point < POINTS ** 3; point++) {
    const level = (axis: number): number => (Math.floor(point / POINTS ** axis) % POINTS) / (POINTS - 1);
    const nits = hlgToNits([level(0), level(1), level(2)]);
    lines.push(nits.map((light: number): string => nitsToPq(light).toFixed(6)).join(' '));
  }
  return `${lines.join('\n')}\n`;
}
