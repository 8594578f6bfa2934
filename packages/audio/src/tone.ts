import type { AudioChunk } from '@wave-mezzanine/core';

/** A burst of sine wave. */
export interface Tone {
  readonly hertz: number;
  readonly peak: number;
  /** Its middle and its length, in seconds. */
  readonly centre: number;
  readonly duration: number;
}

/** Adds the part of `tone` that falls in this chunk. It has whole cycles, so it starts and ends without a click. */
export function addTone(channels: readonly Float32Array[], chunk: AudioChunk, tone: Tone): void {
  const cycles = Math.floor(tone.duration * tone.hertz + 1e-9);
  const samplesPerCycle = chunk.format.sampleRate / tone.hertz;
  const start = tone.centre * chunk.format.sampleRate - (cycles * samplesPerCycle) / 2 - chunk.startSample;
  const end = Math.min(chunk.length, start + cycles * samplesPerCycle);
  for (let i = Math.max(0, Math.ceil(start)); i < end; i++) {
    const sample = tone.peak * Math.sin((2 * Math.PI * (i - start)) / samplesPerCycle);
    for (const channel of channels) channel[i]! += sample;
  }
}
