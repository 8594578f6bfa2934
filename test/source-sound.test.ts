import { expect, test } from 'vitest';
import { ffmpeg } from './support/ffmpeg.ts';
import { scratchFolder } from './support/files.ts';
import { expectNear, toneBursts, toneLevels } from './support/measure.ts';
import { blip, counter, readSource } from './support/sources.ts';

const file = scratchFolder();
const levelAt = (samples, hertz, seconds) => toneLevels(samples, hertz)[Math.round(seconds * 48_000)];

test.each([8000, 44_100, 96_000])('mono at %i Hz keeps its level and time in both channels', async (rate) => {
  ffmpeg`${counter(25, 1)} ${blip(0.5, 1, rate)} -c:a pcm_s16le ${file('mono.mov')}`;
  for (const channel of (await readSource(file('mono.mov'))).sound) {
    expectNear(toneBursts(channel, 1000, 0.5), [[0.5, 0.6]], 0.001);
    expectNear(levelAt(channel, 1000, 0.55), 0.5, 0.01);
  }
});

test('5.1 keeps its centre and its sides, and cannot clip', async () => {
  const channels = [500, 1000, 1500, 0, 2000, 2500].map((hertz) => `cos(2*PI*${hertz}*t)`).join('|');
  ffmpeg`${counter(25, 1)} -f lavfi -i ${`aevalsrc=${channels}:c=5.1:d=1`} -c:a flac ${file('surround.mkv')}`;
  const { sound } = await readSource(file('surround.mkv'));
  const heard = sound.map((channel) =>
    [500, 1000, 1500, 2000, 2500].filter((hertz) => levelAt(channel, hertz, 0.5) > 0.2),
  );
  expect(heard).toEqual([
    [500, 1500, 2000],
    [1000, 1500, 2500],
  ]);
  expect(Math.max(...sound[0].map(Math.abs))).toBeLessThan(1.001);
});

test('of several tracks, the first or the chosen one is used', async () => {
  ffmpeg`${counter(25, 1)} ${blip(0.2, 1)} ${blip(0.7, 1)} -map 0 -map 1 -map 2 -c:a pcm_s16le -ac:a:1 2 ${file('two.mov')}`;
  const start = async (audioTrack) =>
    toneBursts((await readSource(file('two.mov'), { audioTrack })).sound[0], 1000, 0.4)[0][0];
  expectNear([await start(undefined), await start(1)], [0.2, 0.7], 0.001);
  await expect(start(2)).rejects.toThrow(/one of the 2/);
});
