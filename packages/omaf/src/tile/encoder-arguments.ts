import type { ColourSpace, PixelFormat } from '@wave-mezzanine/core';
import { depthOf } from '../stages/cut.js';
import type { TileMotion } from './tile-options.js';

/** What all the encoders of a job agree on, so that their slices can share a picture. */
export interface EncoderPlan {
  readonly motion: TileMotion;
  /** From the finest. */
  readonly qps: readonly number[];
  readonly segmentFrames: number;
  readonly blockSize: number;
  readonly pixelFormat: PixelFormat;
  readonly colour: ColourSpace;
  /** Whether FFmpeg has the `addroi` filter, which came in 4.3. */
  readonly hasRegions: boolean;
}

export const encoderOf = (motion: TileMotion): string => (motion === 'constrained' ? 'libkvazaar' : 'libx265');

/** In the encoder's folder, since a path could hold the colon that parts x265's options. */
export const costFileOf = (qp: number): string => `costs-${qp}.txt`;

/** How much finer a segment's first picture is than the others. */
const INTRA_STEP = 3;

/**
 * x265's two tables of what a bit costs at each QP. It cannot keep motion inside a picture, but at `rd=2` it picks a
 * block's mode by the first table. From just under `qp` on, a bit there costs more than any distortion, so that each
 * predicted block takes the one mode that needs no bits: merging with the zero vector.
 */
export function costTables(qp: number, pixelFormat: PixelFormat): string {
  const scale = 2 ** (depthOf(pixelFormat) - 8);
  const table = (cost: (q: number) => number): number[] =>
    Array.from({ length: 70 }, (_: unknown, q: number): number => cost(q));
  const choosing = table((q: number): number => (q >= qp - 1 ? 1e7 : scale * 2 ** (q / 6 - 2)));
  const coding = table((q: number): number => scale ** 2 * 0.038 * Math.exp(0.234 * q));
  return `${[...choosing, ...coding].map((cost: number): string => cost.toFixed(4)).join('\n')}\n`;
}

/**
 * With several qualities, every slice states the coarsest QP and its blocks carry the real one. All qualities then
 * have the same headers, and one extractor serves any mix of them.
 */
function qualityOf({ qps, motion, hasRegions }: EncoderPlan, qp: number): string {
  const [step, coarsest] = [motion === 'intra' ? 0 : INTRA_STEP, qps.at(-1)!];
  const ratios = (difference: number): string => `ipratio=${(2 ** (difference / 6)).toFixed(4)}:pbratio=1`;
  if (qps.length === 1) return `qp=${qp}:${ratios(step)}`;
  // This rate control is constant in effect, and unlike `qp` it lets a region of interest move the blocks' QP.
  if (hasRegions) return `crf=${coarsest}:qcomp=1:cutree=0:aq-mode=1:aq-strength=0.0001:${ratios(step)}`;
  // Up to x265 4.1, `aq-motion` makes the limits apply to blocks and not to slices.
  return `qp=${coarsest}:${ratios(coarsest - qps[0]! + step)}:aq-motion=1:qpmin=${qp - step}:qpmax=${qp}`;
}

function x265Parameters(plan: EncoderPlan, qp: number): string {
  const { motion, segmentFrames, blockSize, colour } = plan;
  return [
    // The tiles are the threads.
    'log-level=error:info=0:pools=none:frame-threads=1:wpp=0',
    `ctu=${blockSize}:temporal-mvp=0:weightp=0:weightb=0:scenecut=0:b-adapt=0:open-gop=0:rc-lookahead=4`,
    // With `keyint=1`, x265 would signal the range extensions in place of the Main profile.
    `keyint=${Math.max(2, segmentFrames)}`,
    motion === 'intra'
      ? 'min-keyint=1:bframes=0'
      : `bframes=3:merange=0:me=full:subme=0:max-merge=1:rd=2:psy-rd=0:lambda-file=${costFileOf(qp)}`,
    qualityOf(plan, qp),
    `range=${colour.range}:colorprim=${colour.primaries}:transfer=${colour.transfer}:colormatrix=${colour.matrix}`,
    ...(colour.masteringDisplay ? [`master-display=${colour.masteringDisplay}`] : []),
    ...(colour.maxCll ? [`max-cll=${colour.maxCll}`] : []),
  ].join(':');
}

/** FFmpeg's filters for all the tiles of one quality. */
export function qualityFilters({ qps, motion, hasRegions, pixelFormat }: EncoderPlan, qp: number): string[] {
  if (qps.length === 1 || motion === 'constrained' || !hasRegions) return [];
  return [`addroi=0:0:iw:ih:${qp - qps.at(-1)!}/${51 + 6 * (depthOf(pixelFormat) - 8)}`];
}

/** FFmpeg's options for the output of one tile. */
export function tileArguments(plan: EncoderPlan, qp: number): string[] {
  const { motion, segmentFrames } = plan;
  const codec = ['-c:v', encoderOf(motion)];
  if (motion === 'constrained') {
    const tools = 'mv-constraint=frametilemargin,set-qp-in-cu=1,open-gop=0,tmvp=0,wpp=0,gop=0,threads=0';
    return [...codec, '-b:v', '0', '-kvazaar-params', `qp=${qp},period=${segmentFrames},${tools}`];
  }
  const allIntra = motion === 'intra' ? ['-force_key_frames', 'expr:1', '-forced-idr', '1'] : [];
  return [...codec, '-preset', 'medium', ...allIntra, '-x265-params', x265Parameters(plan, qp)];
}
