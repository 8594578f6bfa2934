import { parse } from 'node:path';
import { type ColourSpace, type JobControls, MezzanineError, PQ, rounded } from '@wave-mezzanine/core';
import {
  audioStreams,
  inspectSource,
  probeFile,
  requireFeatures,
  type SourceInfo,
  statInput,
} from '@wave-mezzanine/media';
import { readStatedFacts, type StatedFacts } from './inputs.js';
import { checkMezzanine, codedSize, requireEncoder, withStatedLight } from './mezzanine-checks.js';
import type { AudioSettings, PlannedTrack, VideoSettings } from './plan-types.js';
import { AAC_FRAME } from './settings.js';

interface Prepared {
  readonly input: string;
  /** The input's size and time, which tell whether it has changed. */
  readonly identity: readonly number[];
  /** For the MPD. */
  readonly source: string;
  readonly copyright: string;
  /** In the track's timescale. */
  readonly length: number;
  /** How many samples the track will have. */
  readonly frames: number;
}

type Common = 'input' | 'identity' | 'source' | 'copyright';

export type VideoJob = VideoSettings & Prepared & { readonly inputColour: ColourSpace };
export type AudioJob = AudioSettings & Prepared;
/** All that decides a track's samples. */
export type TrackJob = VideoJob | AudioJob;

/** Checks tracks against their inputs and this FFmpeg. It probes each input once, and writes nothing. */
export class TrackPreparer {
  private readonly inspected = new Map<string, SourceInfo>();

  constructor(private readonly controls: Pick<JobControls, 'signal' | 'onNotice'>) {}

  async prepare(track: PlannedTrack, input: string): Promise<TrackJob> {
    const { settings } = track;
    const { size, mtimeMs } = await statInput(input, 'mezzanine');
    const stated = await readStatedFacts(input, this.controls.onNotice);
    // WAVE's observation framework takes the noise's name from this, up to the first "_".
    const name = settings.kind === 'audio' ? `${settings.noise}_noise` : parse(input).name;
    const source = stated ? `${name} version ${stated.version} (${stated.creation_date})` : name;
    const common = { input, identity: [size, Math.floor(mtimeMs / 1000)], source, copyright: stated?.license ?? '' };
    const own = settings.kind === 'audio' ? this.audio(settings, input) : this.video(track, settings, input, stated);
    return { ...common, ...(await own) };
  }

  private async video(
    track: PlannedTrack,
    settings: VideoSettings,
    path: string,
    stated: StatedFacts | undefined,
  ): Promise<Omit<VideoJob, Common>> {
    await requireEncoder(settings);
    const info = this.inspected.get(path) ?? (await inspectSource(path, this.controls.signal));
    this.inspected.set(path, info);
    checkMezzanine(track, settings, info);
    const { frameDuration, timescale, duration } = settings;
    const frames =
      Number(info.video.nb_frames) || Math.round((info.timeline.length.valueOf() * timescale) / frameDuration);
    const length = frames * frameDuration;
    if (duration !== undefined && Math.abs(length - duration * timescale) > 2 * frameDuration)
      this.tell(
        'DURATION_DIFFERS',
        `"${path}" lasts ${rounded(length / timescale, 3)} s, and not ${duration} s. Its vectors hold all of it.`,
      );
    const inputColour = withStatedLight(info.picture.colour, stated, path);
    if (inputColour.transfer === PQ && !(inputColour.masteringDisplay && inputColour.maxCll))
      this.tell('HDR_METADATA_MISSING', `"${path}" lacks a mastering display or light levels, so its vectors do too.`);
    return { ...settings, size: codedSize(track, settings, info), frames, length, inputColour };
  }

  private async audio(settings: AudioSettings, path: string): Promise<Omit<AudioJob, Common>> {
    await requireFeatures('encoders', ['aac']);
    const [sound] = audioStreams(await probeFile(path, 'noise', this.controls.signal));
    const seconds = Number(sound?.duration);
    if (!(seconds > 0)) throw new MezzanineError('SOURCE_UNSUPPORTED', `The noise "${path}" has no sound.`);
    const { duration = seconds, timescale } = settings;
    if (duration > seconds)
      this.tell('SOURCE_LOOPS', `"${path}" lasts ${rounded(seconds, 3)} s, so it loops to fill ${duration} s.`);
    const length = Math.round(duration * timescale);
    // The encoder starts with one frame more.
    return { ...settings, length, frames: 1 + Math.ceil(length / AAC_FRAME) };
  }

  private tell(code: string, message: string): void {
    this.controls.onNotice?.({ code, message });
  }
}
