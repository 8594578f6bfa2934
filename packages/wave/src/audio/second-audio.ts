import { extname } from 'node:path';
import { type JobControls, MezzanineError } from '@wave-mezzanine/core';
import { requireFeatures, writeOutputs } from '@wave-mezzanine/media';
import { aacLayout, containerFor, inspectForRemux, remux } from '@wave-mezzanine/encoders';
import { repeatedSpeech, type SpeechOptions, speechSettings } from '@wave-mezzanine/tts-audio';
import { besideFile } from '../metadata/release.js';
import { firstTrack } from './first-track.js';
import { amplified, measureGain } from './level.js';
import { passControls } from './progress.js';

/** Options of `addSecondAudio`. */
export interface SecondAudioOptions extends SpeechOptions {
  /** The MP4 or QuickTime file to write. Default: `STEM_2ndAudio[TEXT].mp4`, beside the input. */
  readonly output?: string | undefined;
}

/** What `addSecondAudio` wrote. */
export interface SecondAudioResult {
  /** The file. */
  readonly path: string;
  /** What the second track says, which is also its title. */
  readonly text: string;
  /** Its three-letter language tag. */
  readonly language: string;
  /** The name of the engine that spoke. */
  readonly engine: string;
}

/** Leaves room for the stem in a file name's 255 bytes. */
const TEXT_IN_NAME = /^.{0,32}/su;
/** Decoding is quick beside encoding. */
const MEASURING_SHARE = 0.1;

/** The name of the copy of `path` whose second track says `text`. */
export function secondAudioPath(path: string, text: string = 'English'): string {
  const label = TEXT_IN_NAME.exec(text.trim())![0].replace(/[/\\:*?"<>|\p{Cc}]/gu, '_');
  const extension = /^\.(mp4|m4v|mov)$/i.test(extname(path)) ? extname(path) : '.mp4';
  return besideFile(path, `_2ndAudio[${label}]${extension}`);
}

/**
 * Copies a file's video and sound, and adds a second audio track: the first, mixed with speech, at −23 dBFS RMS.
 *
 * @example
 * const { path } = await addSecondAudio('tos_L1_1920x1080@30_60.mp4');
 */
export async function addSecondAudio(
  path: string,
  options: SecondAudioOptions & JobControls = {},
): Promise<SecondAudioResult> {
  const speech = speechSettings('second audio', options);
  const { text, language, engine } = speech;
  const { output = secondAudioPath(path, text), signal, onNotice } = options;
  const container = containerFor(output);
  const source = await inspectForRemux(path, { keepSound: true, signal });
  const [first] = source.kept;
  if (!first) {
    throw new MezzanineError('SOURCE_UNSUPPORTED', `"${path}" has no audio track to make a second one from.`, {
      remedy: 'Annotate it first: a mezzanine always has sound.',
    });
  }
  await requireFeatures('encoders', ['aac']);
  const layout = aacLayout(Number(first.sample_rate), first.channels ?? 0);
  const addSpeech = await repeatedSpeech(speech, layout.sampleRate, signal);

  // The mix is made twice, to measure it and then to encode it, so that it is never held.
  async function* mix(from: number, to: number): AsyncGenerator<readonly Float32Array[]> {
    for await (const { start, channels } of firstTrack(
      source,
      layout,
      passControls(options, source.frames, from, to),
    )) {
      addSpeech(channels, start);
      yield channels;
    }
  }
  await writeOutputs([output], { inputs: [path], signal }, async ([partial]: readonly [string]): Promise<void> => {
    const blocks = amplified(mix(MEASURING_SHARE, 1), await measureGain(mix(0, MEASURING_SHARE), onNotice));
    await remux(
      source,
      { ...layout, language: language.code, title: text, blocks },
      { path: partial, container, signal },
    );
  });
  return { path: output, text, language: language.code, engine: engine.name };
}
