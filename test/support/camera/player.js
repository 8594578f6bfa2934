import { applyStages, createSource, readItems } from '../../../dist/core/index.js';
import { waveRecipe } from '../../../dist/wave/index.js';

export const SAMPLE_RATE = 48_000;
export const SCREEN = { width: 640, height: 360 };

/** What a lens does to the screen's hard edges. */
function softened(levels) {
  const { width } = SCREEN;
  const soft = Uint8Array.from(levels);
  for (let at = width; at < levels.length - width; at++)
    soft[at] = (4 * levels[at] + levels[at - 1] + levels[at + 1] + levels[at - width] + levels[at + width]) >> 3;
  return soft;
}

/** A stream as a screen and a speaker give it: grey frames, each with its length, and one channel of sound. */
export async function playable(stream) {
  const [frames, chunks] = [[], []];
  for await (const item of readItems(stream, {}, true)) {
    const { numerator, denominator } = item.format.frameRate;
    if (item.kind === 'audio') chunks.push(item.tracks[0][0].slice());
    else frames.push({ levels: softened(item.planes[0].samples), seconds: denominator / numerator });
  }
  return frames.map((frame, index) => ({ ...frame, sound: chunks[index] }));
}

/** A mezzanine of still bars, which never passes through an encoder. */
export function content(frameRate, duration, recipe = {}) {
  const bars = createSource({ resolution: SCREEN, frameRate, duration }, () => ({
    video(painter) {
      [90, 200, 40, 235, 130, 20, 180].forEach((grey, bar) =>
        painter.fillRect({ ...SCREEN, x: (bar * SCREEN.width) / 7, y: 0 }, [grey, grey, grey]),
      );
    },
  }));
  return playable(applyStages(bars, waveRecipe({ label: 'L1', windowLength: 6, ...recipe })));
}

/** The frame with this number is never shown, and the one before it stays. */
export const dropping = (frames, number) =>
  frames.with(number - 1, { ...frames[number - 1], levels: frames[number - 2].levels });

/** A picture that stays for a while, in silence. */
export const resting = (levels, seconds) => ({
  levels,
  seconds,
  sound: new Float32Array(Math.round(seconds * SAMPLE_RATE)),
});

/** Picture and sound both wait after the frame with this number. */
export const stalling = (frames, number, seconds) =>
  frames.toSpliced(number, 0, resting(frames[number - 1].levels, seconds));
