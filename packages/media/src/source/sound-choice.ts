import { invalidOption, type Notice } from '@wave-mezzanine/core';
import type { ProbedStream } from '../ffmpeg/probe.js';
import type { SourceInfo } from './inspect.js';

/** The most channels whose places FFmpeg guesses from their number, and mixes down in every version. */
const MAX_MIXED_CHANNELS = 8;
/** FFmpeg's own weights for a downmix. `<` scales them over the channels that are there, so mono keeps its level. */
const sideMix = (side: 'L' | 'R'): string =>
  `F${side}<F${side}+F${side}C+D${side}+0.707107*FC+0.707107*B${side}+0.707107*S${side}+0.5*BC`;

/** Such a track cannot change its channels in mid-stream. */
const isPlainPcm = ({ codec_name: codec = '' }: ProbedStream): boolean => /^pcm_[suf]\d/.test(codec);

/** Whether there is no telling which loudspeaker each channel is for. */
function givesFirstTwo({ channels = 0, channel_layout: layout = '' }: ProbedStream): boolean {
  return channels > MAX_MIXED_CHANNELS || (channels > 2 && /ambisonic|channels(?! \(FL\+FR\+FC\b)/.test(layout));
}

/** Filters that make stereo of a track, also where its channels change. What they leave, the resampler mixes down. */
export function stereoFilters(track: ProbedStream): string[] {
  const { channels, channel_layout: layout = 'unknown' } = track;
  if (givesFirstTwo(track) || (channels === 2 && layout.includes('channels'))) return ['pan=stereo|c0=c0|c1=c1'];
  if (!isPlainPcm(track) && /^(mono|stereo|quad|\d\.\d)/.test(layout)) {
    return ['aformat=sample_fmts=fltp', `pan=stereo|${sideMix('L')}|${sideMix('R')}`];
  }
  // FFmpeg's own upmix would be 3 dB down.
  return channels === 1 ? ['pan=stereo|c0=c0|c1=c0'] : [];
}

/** Broadcasters keep each channel in an uncompressed track of its own. Other mono tracks are alternatives. */
function startsWithPair([left, right]: readonly ProbedStream[]): boolean {
  const isChannel = (track: ProbedStream | undefined): boolean =>
    track?.channels === 1 && (isPlainPcm(track) || /\(F[LR]\)/.test(track.channel_layout ?? ''));
  return isChannel(left) && isChannel(right) && left!.tags['language'] === right!.tags['language'];
}

/** The tracks to play: none, one, or a left and a right one. */
export function chooseTracks(
  source: SourceInfo,
  track: number | undefined,
): { tracks: ProbedStream[]; notice?: Notice } {
  const { audio } = source;
  const { path } = source.soundFile ?? source;
  if (track === undefined && startsWithPair(audio)) {
    const message = `"${path}" has mono tracks, so the first two are used as left and right.`;
    return { tracks: audio.slice(0, 2), notice: { code: 'SOURCE_MONO_TRACKS', message } };
  }
  const chosen = audio[track ?? 0];
  if (chosen && givesFirstTwo(chosen)) {
    const message = `"${path}" has ${chosen.channels} channels that cannot be mixed down, so the first two are used as left and right.`;
    return { tracks: [chosen], notice: { code: 'SOURCE_CHANNELS_DROPPED', message } };
  }
  if (chosen) return { tracks: [chosen] };
  if (track === undefined) {
    const message = `"${path}" has no audio track, so silence stands in for it.`;
    return { tracks: [], notice: { code: 'SOURCE_SILENT', message } };
  }
  const choices =
    audio.length > 0 ? `one of the ${audio.length} in "${path}", counted from 0,` : `none, as "${path}" has no sound,`;
  throw invalidOption('the audio track', choices, track);
}
