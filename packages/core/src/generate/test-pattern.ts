import type { StreamFormat } from '../format/stream-format.js';
import type { Painter } from '../paint/painter.js';
import type { AudioChunk } from '../stream/audio-chunk.js';
import type { Clip } from '../stream/clip.js';
import type { VideoFrame } from '../stream/video-frame.js';
import { generatedFormat, type GeneratorOptions, type SourceHandler, sourceIn } from './create-source.js';

const BARS = ['#bfbfbf', '#bfbf00', '#00bfbf', '#00bf00', '#bf00bf', '#bf0000', '#0000bf'];
const GREY_STEPS = 32;
const SWEEP_SECONDS = 4;
const HUM = { hertz: 220, peak: 0.05 };

/** A generated source: colour bars, a grey ramp and a moving line, with a quiet tone. */
export function testPattern(options: GeneratorOptions = {}): Clip {
  return sourceIn(generatedFormat(options), ({ width, height, sampleRate }: StreamFormat): SourceHandler => ({
    video(painter: Painter, frame: VideoFrame): void {
      BARS.forEach((colour: string, bar: number): void =>
        painter.fillRect({ x: (bar * width) / BARS.length, y: 0, width: width / BARS.length, height }, colour),
      );
      for (let step = 0; step < GREY_STEPS; step++) {
        const grey = (255 * step) / (GREY_STEPS - 1);
        const rect = { x: (step * width) / GREY_STEPS, y: 0.88 * height, width: width / GREY_STEPS, height };
        painter.fillRect(rect, [grey, grey, grey]);
      }
      painter.fillRect({ x: ((frame.time / SWEEP_SECONDS) % 1) * width, y: 0, width: width / 160, height }, 'white');
    },
    audio(channels: readonly Float32Array[], { startSample, length }: AudioChunk): void {
      for (let i = 0; i < length; i++) {
        const sample = HUM.peak * Math.sin((2 * Math.PI * HUM.hertz * (startSample + i)) / sampleRate);
        for (const channel of channels) channel[i] = sample;
      }
    },
  }));
}
