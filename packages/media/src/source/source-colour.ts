import { BT709, type ColourSpace, HLG, invalidOption, LUMA_WEIGHTS, PQ } from '@wave-mezzanine/core';
import type { ProbedFrame, ProbedStream } from '../ffmpeg/probe.js';

type Signal = Pick<ColourSpace, 'primaries' | 'transfer' | 'matrix'>;

/** The colour that the user says a source has. */
export interface GivenColour {
  signalFor(height: number): Signal;
  readonly range: ColourSpace['range'] | undefined;
}

/** What a source's colour is, and how that is known. */
export interface SourceColour extends Signal {
  readonly range: ColourSpace['range'] | undefined;
  readonly basis: 'given' | 'tagged' | 'assumed' | 'linear light';
}

const BT601_525: Signal = { primaries: 'smpte170m', transfer: 'smpte170m', matrix: 'smpte170m' };
const BT601_625: Signal = { primaries: 'bt470bg', transfer: 'smpte170m', matrix: 'bt470bg' };
const bt601 = (height: number): Signal => ([576, 608, 288, 144].includes(height) ? BT601_625 : BT601_525);
const bt2020 = (transfer: string): Signal => ({ primaries: 'bt2020', transfer, matrix: 'bt2020nc' });

const NAMED = new Map<string, Signal>([
  ['bt709', BT709],
  ['bt601-525', BT601_525],
  ['smpte170m', BT601_525],
  ['bt601-625', BT601_625],
  ['bt470bg', BT601_625],
  ['bt2020', bt2020('bt2020-10')],
  ['pq', bt2020(PQ)],
  ['hlg', bt2020(HLG)],
]);
const PRIMARIES = /^(bt709|bt470m|bt470bg|smpte170m|smpte240m|film|bt2020|smpte431|smpte432)$/;
const TRANSFERS = /^(bt709|smpte170m|smpte240m|iec61966-2-1|bt2020-1[02]|smpte2084|arib-std-b67)$/;
/** Their standards allow only BT.601, so their files carry no tags. DV's high-definition forms are BT.709. */
const BT601_CODECS = /^(dvvideo|mpeg1video|h261|h263p?|flv1)$/;

export function parseGivenColour(text: string): GivenColour {
  const words = text
    .normalize('NFKC')
    .trim()
    .toLowerCase()
    .replace(/\b(bt|rec)[. ]*(?=\d)/g, 'bt')
    .split(/\s*[/,:]\s*/);
  const range = /^(full|limited)$/.test(words.at(-1)!) ? (words.pop() as ColourSpace['range']) : undefined;
  const [primaries = '', transfer = '', matrix = ''] = words;
  if (words.join() === 'bt601') return { signalFor: bt601, range };
  const isTriple =
    words.length === 3 && PRIMARIES.test(primaries) && TRANSFERS.test(transfer) && Object.hasOwn(LUMA_WEIGHTS, matrix);
  const signal = isTriple ? { primaries, transfer, matrix } : NAMED.get(words.join());
  if (signal) return { signalFor: (): Signal => signal, range };
  const choices = 'bt709, bt601, bt2020, pq, hlg, or PRIMARIES/TRANSFER/MATRIX such as smpte432/smpte2084/bt2020nc,';
  throw invalidOption('the source colour', choices, text);
}

/** A colour tag, unless it only says that nothing is known. */
export function knownTag(tag: string | undefined): string | undefined {
  return /^(unknown|unspecified|reserved|$)/.test(tag ?? '') ? undefined : tag;
}

export function rangeOfTag(tag: string | undefined): ColourSpace['range'] | undefined {
  return ({ pc: 'full', tv: 'limited' } as const)[tag as 'pc'];
}

/** For a source that is not YUV, the matrix is the one to convert it with. */
export function colourOf(stream: ProbedStream, frame: ProbedFrame, isYuv: boolean, given?: GivenColour): SourceColour {
  const tag = (key: 'color_range' | 'color_space' | 'color_primaries' | 'color_transfer'): string | undefined =>
    knownTag(stream[key]) ?? knownTag(frame[key]);
  const { codec_name: codec = '', height = 0 } = stream;
  const range = given?.range ?? rangeOfTag(tag('color_range'));
  if (given) return { ...given.signalFor(height), range, basis: 'given' };

  const standard = BT601_CODECS.test(codec) && (codec !== 'dvvideo' || height <= 576) ? bt601(height) : BT709;
  const primaries = tag('color_primaries') ?? standard.primaries;
  const matrixForPrimaries = primaries === 'bt2020' ? 'bt2020nc' : standard.matrix;
  const matrix = (isYuv && tag('color_space')) || matrixForPrimaries;
  if (codec === 'exr') return { primaries, transfer: BT709.transfer, matrix, range, basis: 'linear light' };
  // Many programs, FFmpeg among them, mark every DPX file as linear, whatever it holds.
  const transfer = codec === 'dpx' && tag('color_transfer') === 'linear' ? undefined : tag('color_transfer');
  const isKnown = BT601_CODECS.test(codec) || transfer || tag('color_primaries') || (isYuv && tag('color_space'));
  return { primaries, transfer: transfer ?? standard.transfer, matrix, range, basis: isKnown ? 'tagged' : 'assumed' };
}
