import { parse } from 'node:path';
import { blocksOf, endlessWav, openWav } from '@wave-mezzanine/audio';
import type { JobControls } from '@wave-mezzanine/core';
import { requireFeatures, writeOutputs } from '@wave-mezzanine/media';
import { aacLayout, containerFor, inspectForRemux, remux } from '@wave-mezzanine/encoders';
import { passControls } from './progress.js';

/** Options of `loopAudio`. */
export interface LoopAudioOptions {
  /** The MP4 or QuickTime file to write. Default: `VIDEOSTEM_WAVSTEM.mp4`, in the working folder. */
  readonly output?: string | undefined;
}

/** What `loopAudio` wrote. */
export interface LoopAudioResult {
  /** The file. */
  readonly path: string;
  /** The length of its video and of its sound, in seconds. */
  readonly duration: number;
}

/**
 * Copies a file's video, and gives it one audio track: a WAV, looped without a gap to the video's length.
 *
 * @example
 * await loopAudio('tos_L1_1920x1080@30_7200.mp4', 'PN01.wav');
 */
export async function loopAudio(
  video: string,
  wav: string,
  options: LoopAudioOptions & JobControls = {},
): Promise<LoopAudioResult> {
  const { output: path = `${parse(video).name}_${parse(wav).name}.mp4`, signal, onNotice } = options;
  const container = containerFor(path);
  const source = await inspectForRemux(video, { keepSound: false, signal });
  await requireFeatures('encoders', ['aac']);
  const file = await openWav(wav);
  try {
    const layout = aacLayout(file.sampleRate, file.channels);
    const sound = endlessWav(file, layout, {
      notify: (message: string, code: string): void => onNotice?.({ code, message }),
    });
    const length = Math.round(source.duration * layout.sampleRate);
    const { onProgress } = passControls(options, source.frames, 0, 1);
    async function* blocks(): AsyncGenerator<Float32Array[]> {
      for (const { start, count } of blocksOf(length)) {
        yield sound.read(start, count);
        onProgress?.({ frames: start + count, totalFrames: length });
      }
    }
    await writeOutputs([path], { inputs: [video, wav], signal }, ([partial]: readonly [string]): Promise<void> =>
      remux(source, { ...layout, blocks: blocks() }, { path: partial, container, signal }),
    );
    return { path, duration: source.duration };
  } finally {
    await file.close();
  }
}
