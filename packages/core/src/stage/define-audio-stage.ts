import { type AudioTrack, parseAudioTrack, type StreamFormat } from '../format/stream-format.js';
import { type AudioChunk, silentChannels } from '../stream/audio-chunk.js';
import { isVideoFrame, type MediaItem } from '../stream/media-item.js';
import type { Worker } from './run-stage.js';
import {
  after,
  defineStage,
  type NoOptions,
  type OptionsOf,
  type OptionsSchema,
  type StageDefinition,
  type StageFactory,
} from './stage.js';

/** Changes one chunk in place. `channels` is the main track's, or the added track's where the stage adds one. */
export type ProcessAudio = (channels: readonly Float32Array[], chunk: AudioChunk) => void | Promise<void>;

/** What an audio stage's `setup` returns where it adds a track or has something to release. */
export interface AudioHandler {
  /** Changes one chunk. */
  readonly process: ProcessAudio;
  /** A track to append to the stream. It reaches `process` silent. */
  readonly addTrack?: AudioTrack;
  /** Called once, however the run ends. */
  readonly dispose?: () => void | Promise<void>;
}

function trackAdder(audio: AudioHandler, track: AudioTrack, input: StreamFormat): Worker['work'] {
  const format = { ...input, audioTracks: [...input.audioTracks, track] };
  return (item: MediaItem): MediaItem | Promise<MediaItem> => {
    if (isVideoFrame(item)) return { ...item, format };
    const added = silentChannels(track, item.length);
    const chunk = { ...item, format, tracks: [...item.tracks, added] };
    return after(audio.process(added, chunk), chunk);
  };
}

/**
 * Makes a stage that changes the sound, or adds a track.
 *
 * @example
 * const muteRight = defineAudioStage({
 *   name: 'mute-right',
 *   setup: () => (channels) => void channels[1]?.fill(0),
 * });
 */
export function defineAudioStage<Schema extends OptionsSchema = NoOptions>(
  definition: StageDefinition<Schema, ProcessAudio | AudioHandler>,
): StageFactory<OptionsOf<Schema, 'input'>> {
  return defineStage(definition, (handler: ProcessAudio | AudioHandler | undefined, format: StreamFormat): Worker => {
    const audio = typeof handler === 'function' ? { process: handler } : handler;
    if (typeof audio?.process !== 'function') {
      throw new Error('setup must return a function, or { process, addTrack, dispose }.');
    }
    const changeMainTrack = (item: MediaItem): MediaItem | Promise<MediaItem> =>
      isVideoFrame(item) ? item : after(audio.process(item.tracks[0] ?? [], item), item);
    return {
      writes: 'audio',
      work: audio.addTrack ? trackAdder(audio, parseAudioTrack(audio.addTrack), format) : changeMainTrack,
      dispose: audio.dispose?.bind(audio),
    };
  });
}
