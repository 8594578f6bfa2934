import { expect, test } from 'vitest';
import { ffmpeg } from './support/ffmpeg.ts';
import { scratchFolder } from './support/files.ts';
import { expectNear, toneBursts, toneLevels } from './support/measure.ts';
import { blip, blipStarts, counter, joined, range, readSource } from './support/sources.ts';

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

const heardIn = ({ sound }, tones, seconds = 0.5) =>
  sound.map((channel) => tones.filter((hertz) => levelAt(channel, hertz, seconds) > 0.1));
const tones = (list) => [
  '-f',
  'lavfi',
  '-i',
  `aevalsrc=${list.map((hertz) => `0.5*cos(2*PI*${hertz}*t)`).join('|')}:d=1`,
];

test.each([
  [10, 'mov'],
  [16, 'mkv'],
])('of %i channels in %s, the first two are left and right', async (count, extension) => {
  const list = range(count, (i) => 500 * (i + 1));
  ffmpeg`${counter(25, 1)} ${tones(list)} -c:a pcm_s16le ${file(`many.${extension}`)}`;
  const read = await readSource(file(`many.${extension}`));
  expect(heardIn(read, list)).toEqual([[500], [1000]]);
  expect(read.notices).toContain('SOURCE_CHANNELS_DROPPED');
});

test('mono tracks give the first two as left and right, unless one is chosen or their languages differ', async () => {
  const list = [500, 1000, 1500];
  const tracks = [
    ...counter(25, 1),
    ...list.flatMap((hertz) => tones([hertz])),
    ...range(4).flatMap((i) => ['-map', i]),
  ];
  ffmpeg`${tracks} -ar 48000 -c:a pcm_s24le ${file('tracks.mxf')}`;
  const read = await readSource(file('tracks.mxf'));
  expect(heardIn(read, list)).toEqual([[500], [1000]]);
  expect(read.notices).toContain('SOURCE_MONO_TRACKS');
  expect(heardIn(await readSource(file('tracks.mxf'), { audioTrack: 2 }), list)).toEqual([[1500], [1500]]);
  ffmpeg`${tracks} -c:a pcm_s16le -metadata:s:a:0 language=eng -metadata:s:a:1 language=deu ${file('dubbed.mkv')}`;
  expect(heardIn(await readSource(file('dubbed.mkv')), list)).toEqual([[500], [500]]);
});

test('in a transport stream of several programmes, the sound is that of the picture', async () => {
  const programmes = ['-program', 'program_num=1:st=0', '-program', 'program_num=2:st=1:st=2'];
  ffmpeg`${blip(0.2, 1)} ${counter(25, 1)} ${blip(0.7, 1)} -map 0 -map 1 -map 2 ${programmes} ${file('radio-first.ts')}`;
  expectNear(blipStarts(await readSource(file('radio-first.ts'))), [0.7], 0.002);
});

test.each(['ts', 'mkv'])('channels and sample rate may change in mid-stream in %s', async (extension) => {
  // Each part is a whole number of AC-3 frames long.
  const parts = [
    ['mono', 48_000, 'c0=c0'],
    ['stereo', 32_000, 'c0=c0|c1=c0'],
    ['5.1', 48_000, 'c0=c0|c1=c0|c2=c0|c4=c0|c5=c0'],
    ['mono', 32_000, 'c0=c0'],
  ].map(([layout, rate, gains], i) => {
    const sound = ['-af', `pan=${layout}|${gains}`, '-c:a', 'ac3', '-frames:a', (0.96 * rate) / 1536];
    return ffmpeg`${blip(0.4 - 256 / rate, 1, rate)} ${sound} -output_ts_offset ${1 + 0.96 * i + 256 / rate} -f mpegts -`;
  });
  joined(file('sound.ts'), ...parts);
  ffmpeg`${counter(25, 3.84)} -i ${file('sound.ts')} -c:a copy -c:v mpeg2video ${extension === 'ts' ? ['-pes_payload_size', 0] : []} ${file(`changing.${extension}`)}`;
  const read = await readSource(file(`changing.${extension}`), { seek: 0.2, duration: 4.4 });
  const starts = range(5, (i) => 0.2 + 0.96 * i);
  expectNear([blipStarts(read, 0), blipStarts(read, 1)], [starts, starts], 0.003);
  expectNear(
    starts.map((start) => levelAt(read.sound[1], 1000, start + 0.05)),
    Array(5).fill(0.5),
    0.03,
  );
});

test('another file can give the sound, which then seeks and loops with the picture', async () => {
  ffmpeg`${counter(25, 2)} ${blip(0.1, 2)} ${file('own-sound.mp4')}`;
  ffmpeg`${blip(1.6, 3)} ${file('score.flac')}`;
  const read = await readSource(file('own-sound.mp4'), { sourceAudio: file('score.flac'), seek: 1.2, duration: 2.8 });
  expectNear(blipStarts(read), [0.4, 2.4], 0.001);
  ffmpeg`${counter(25, 0.2)} ${file('mute.mp4')}`;
  await expect(readSource(file('own-sound.mp4'), { sourceAudio: file('mute.mp4') })).rejects.toThrow(
    /mute.mp4" has no sound/,
  );
});
