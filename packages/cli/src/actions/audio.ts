import type { JobControls, Progress } from '@wave-mezzanine/core';
import { addSecondAudio, loopAudio, writeAudioDatabase, writeNoise } from '@wave-mezzanine/wave';
import type { LoopAudioFlags, NoiseFlags, SecondAudioFlags } from '../flags/audio.js';
import type { OutputFlags } from '../flags/common.js';
import { type Outcome, runJob } from '../terminal/run-job.js';
import { typedCommand } from './annotate-options.js';

type Written = Promise<{ readonly path: string }>;

function runWriting(flags: OutputFlags, write: (controls: JobControls) => Written): Promise<void> {
  return runJob(flags, async (controls: JobControls): Promise<Outcome> => {
    const result = await write(controls);
    return { result, text: `Wrote ${result.path}` };
  });
}

export function runSecondAudio(file: string, flags: SecondAudioFlags): Promise<void> {
  return runWriting(flags, (controls: JobControls): Written => addSecondAudio(file, { ...flags, ...controls }));
}

export function runNoise(output: string, flags: NoiseFlags): Promise<void> {
  const { samplerate, silentstart, ...sameNames } = flags;
  const options = {
    ...sameNames,
    sampleRate: samplerate,
    silentStart: silentstart === '1',
    commandLine: typedCommand(),
  };
  return runWriting(flags, (controls: JobControls): Written => {
    const onProgress = (progress: Progress): void =>
      controls.onProgress?.(Object.assign({ unit: 'samples' }, progress));
    return writeNoise(output, { ...options, ...controls, onProgress });
  });
}

export function runLoopAudio(video: string, wav: string, flags: LoopAudioFlags): Promise<void> {
  return runWriting(flags, (controls: JobControls): Written => loopAudio(video, wav, { ...flags, ...controls }));
}

export function runAudioDb(folder: string, flags: OutputFlags): Promise<void> {
  return runWriting(flags, (controls: JobControls): Written => writeAudioDatabase(folder, controls));
}
