import { readFile } from 'node:fs/promises';
import { throwIfAborted } from '@wave-mezzanine/core';
import { md5OfFile } from '@wave-mezzanine/media';
import { mezzaninePaths } from '../annotate/annotation.js';
import { describeMezzanine, replaceDescription } from '../annotate/describe.js';
import { type VideoMaker, writeMezzanine } from '../annotate/write-mezzanine.js';
import { addSecondAudio, secondAudioPath } from '../audio/second-audio.js';
import type { BatchOptions } from './batch-types.js';
import type { ReadyStream } from './prepare.js';
import { readState, type StreamState, writeState } from './stream-state.js';

async function hasMd5(path: string, md5: string | undefined, signal: AbortSignal | undefined): Promise<boolean> {
  const found = await md5OfFile(path, signal).catch((): undefined => undefined);
  throwIfAborted(signal);
  return found !== undefined && found === md5;
}

/** The state of a stream that was made from this source with these settings. */
export async function matchingState(
  { stream, fingerprint, formerFingerprints }: ReadyStream,
  { force }: BatchOptions,
): Promise<StreamState | undefined> {
  const state = force ? undefined : await readState(stream.output);
  return state && [fingerprint, ...formerFingerprints].includes(state.fingerprint) ? state : undefined;
}

/** The same, where its video is also whole. */
export async function currentState(ready: ReadyStream, options: BatchOptions): Promise<StreamState | undefined> {
  const state = await matchingState(ready, options);
  return state && (await hasMd5(ready.stream.output, state.md5, options.signal)) ? state : undefined;
}

/** Gives whether it had anything to write. */
async function ensureSecondAudio(
  { stream }: ReadyStream,
  state: StreamState,
  { signal, onNotice }: BatchOptions,
): Promise<boolean> {
  if (!stream.secondAudio || (await hasMd5(secondAudioPath(stream.output), state.secondAudioMd5, signal))) return false;
  const { path } = await addSecondAudio(stream.output, { signal, onNotice });
  await writeState(stream.output, { ...state, secondAudioMd5: await md5OfFile(path, signal) });
  return true;
}

async function hasCurrentJson(
  { annotation, plan, provenance, stream }: ReadyStream,
  state: StreamState,
): Promise<boolean> {
  // Another way of typing the same batch is no change.
  const asMade = { ...annotation, settings: { ...annotation.settings, commandLine: state.commandLine } };
  const { texts } = describeMezzanine(asMade, { ...state, format: plan.format }, provenance);
  const [, ...paths] = mezzaninePaths(stream.output);
  const found = await Promise.all(
    paths.map((path: string): Promise<string> => readFile(path, 'utf8').catch((): string => '')),
  );
  return found[0] === texts[0] && found[1] === texts[1];
}

/** Brings what accompanies a current video up to date: a new release number or licence needs no new video. */
export async function updateStream(
  ready: ReadyStream,
  state: StreamState,
  options: BatchOptions,
): Promise<'updated' | 'skipped'> {
  if (await hasCurrentJson(ready, state))
    return (await ensureSecondAudio(ready, state, options)) ? 'updated' : 'skipped';
  const { annotation, plan, provenance, stream } = ready;
  await replaceDescription(describeMezzanine(annotation, { ...state, format: plan.format }, provenance));
  const updated = { ...state, commandLine: annotation.settings.commandLine };
  await writeState(stream.output, updated);
  await ensureSecondAudio(ready, updated, options);
  return 'updated';
}

export async function makeStream(ready: ReadyStream, video: VideoMaker, options: BatchOptions): Promise<'made'> {
  const { annotation, provenance, stream, fingerprint } = ready;
  const { metadata } = await writeMezzanine(video, annotation, provenance, [stream.source]);
  await options.check?.(stream.output, { signal: options.signal });
  const state: StreamState = {
    formatVersion: 1,
    fingerprint,
    md5: metadata.md5,
    pixelFormatName: metadata.properties.pixel_format,
    codec: metadata.properties.codec,
    encoderCommand: metadata.ffmpeg_command_line,
    commandLine: metadata.command_line,
    creationDate: metadata.creation_date,
  };
  await writeState(stream.output, state);
  await ensureSecondAudio(ready, state, options);
  return 'made';
}
