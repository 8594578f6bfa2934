import { writeFileSync } from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import { annotate, qrCode, replaceStage, verify, withoutStages } from 'wave-mezzanine';
import { ffmpeg } from './support/ffmpeg.ts';
import { scratchFolder, sharedFile } from './support/files.ts';
import { expectNear } from './support/measure.ts';
import { altered, kindsOf, mezzanine, QUICK_AVC } from './support/planted.ts';

const at = scratchFolder();

function expectClean(report, frames) {
  expect(report.faults).toEqual([]);
  expect(report).toMatchObject({ ok: true, frames: { expected: frames, seen: frames, missing: [], unreadable: [] } });
}

function expectInSync({ avOffsetMs: { min, median, max } }) {
  expectNear([min, median, max], [0, 0, 0], 1);
}

describe('a mezzanine raises no fault', () => {
  test.each([
    ['10', 13],
    ['12.5', 16],
    ['14.985', 19],
    ['23.976', 31],
    ['25', 32],
    ['29.97', 38],
    ['100/3', 43],
    ['50', 65],
    ['59.94', 77],
    ['100', 130],
    ['119.88', 155],
    ['120', 156],
  ])('at %s fps', async (frameRate, frames) => {
    const report = await verify(await mezzanine(at(`${frames}.mp4`), { frameRate, duration: 1.3 }));
    expectClean(report, frames);
    expectInSync(report);
    expect(report).toMatchObject({ kind: 'file', metadataPath: at(`${frames}.json`), notes: [] });
    expect(report.sections).toMatchObject([
      { label: 'A1', startIndicator: true, endIndicator: true, qrPositions: 4, bitPattern: true },
    ]);
  });

  test.each(['smpte2084', 'arib-std-b67'])('in HDR, with the %s transfer', async (transfer) => {
    const source = at(`${transfer}.mkv`);
    ffmpeg`-f lavfi -i testsrc2=s=480x270:d=0.6 -pix_fmt yuv420p10le -c:v ffv1 -colorspace bt2020nc -color_primaries bt2020
      -color_trc ${transfer} ${source}`;
    const options = { resolution: '480x270', frameRate: 30, duration: 0.5, startEndIndicators: 'enabled' };
    const report = await verify((await annotate(source, at(`${transfer}.mp4`), options)).path);
    expectClean(report, 15);
    expectInSync(report);
    expect(report.sections).toMatchObject([{ startIndicator: true, endIndicator: true }]);
  });

  test.each([
    [
      'two QR positions and no indicators',
      { qrPositions: 2, startEndIndicators: 'disabled' },
      { qrPositions: 2, startIndicator: false, endIndicator: false },
    ],
    ['a long label', { label: 'ü;'.repeat(32), resolution: '1280x720' }, { label: 'ü;'.repeat(32) }],
    [
      'a QR payload of its own',
      { stages: (standard) => replaceStage(standard, 'qr-code', qrCode({ payload: 'https://example.org' })) },
      { label: null, bitPattern: true },
    ],
    ['a 1080p frame', { resolution: '1920x1080' }, { bitPattern: true, startIndicator: true, endIndicator: true }],
    ['a 4:3 frame', { resolution: '642x482' }, { bitPattern: true }],
    ['a portrait frame', { resolution: '540x720' }, { bitPattern: true }],
  ])('with %s', async (name, options, section) => {
    const report = await verify(await mezzanine(at(`${name.replace(':', '')}.mp4`), { duration: 0.5, ...options }));
    expectClean(report, 15);
    expectInSync(report);
    expect(report.sections).toMatchObject([section]);
  });

  test('over loud noise, whose beeps it still times to a millisecond', async () => {
    ffmpeg`-f lavfi -i color=gray:s=64x36:d=4 -f lavfi -i anoisesrc=d=4:a=0.9:seed=1 -c:v ffv1 -c:a pcm_s16le ${at('hiss.mkv')}`;
    const { path } = await annotate(at('hiss.mkv'), at('hiss.mp4'), {
      resolution: '480x270',
      frameRate: 30,
      duration: 4,
    });
    const report = await verify(path);
    expectClean(report, 120);
    expectInSync(report);
  });

  test.each([
    ['bit-pattern', /no readable bit pattern/],
    ['qr-code', /bit pattern alone/],
  ])('without its %s stage, and a note says what is absent', async (stage, note) => {
    const stages = (standard) => withoutStages(standard, stage);
    const report = await verify(await mezzanine(at(`no-${stage}.mp4`), { duration: 1, stages }));
    expectClean(report, 30);
    expect(report.notes).toEqual([expect.stringMatching(note)]);
    expectInSync(report);
  });
});

describe('a re-encode raises no fault', () => {
  const source = at('source.mp4');
  beforeAll(() => mezzanine(source, { resolution: '1280x720', frameRate: '29.97', duration: 1.5 }));

  test.each([
    ['small.mp4', 'scale=480:270', ['-preset', 'veryfast', '-crf', 30]],
    ['tiny.mp4', 'scale=320:180', []],
    ['squeezed.mkv', 'scale=720:576', []],
    ['broadcast.ts', 'scale=854:480', []],
    ['full-range.mov', 'scale=640:360', ['-c:v', 'mjpeg', '-pix_fmt', 'yuvj422p', '-q:v', 8]],
  ])('as %s', async (name, video, args) => {
    const report = await verify(altered(source, at(name), { video, args }));
    expectClean(report, 44);
    expect(report.kind).toBe('file');
    expectInSync(report);
  });

  test('unless it is so starved that codes are ruined: those frames are unreadable, and none is guessed', async () => {
    const args = ['-preset', 'veryfast', '-crf', 38, '-an'];
    const { frames } = await verify(altered(source, at('starved.mp4'), { video: 'scale=480:270', args }));
    expect(frames).toMatchObject({ missing: [], outOfOrder: [] });
    expect(frames.unreadable.length).toBeGreaterThan(0);
    expect(frames.seen + frames.unreadable.length).toBe(44);
  });

  test('without sound', async () => {
    const report = await verify(altered(source, at('mute.mp4'), { args: ['-an'] }));
    expectClean(report, 44);
    expect(report).toMatchObject({ avOffsetMs: null, notes: [expect.stringMatching(/no sound/)] });
    expect(report).toMatchObject({ checked: ['frames'], unchecked: [{ check: 'av-sync', reason: 'no sound track' }] });
  });

  test.each([
    ['5.1', 6],
    [undefined, 3],
    [undefined, 10],
    [undefined, 20],
  ])('with the layout %s and %d channels, and the beeps in the last', async (layout, channels) => {
    const mono = new Float32Array(new Uint8Array(ffmpeg`-i ${source} -ac 1 -f f32le -`).buffer);
    const wide = new Float32Array(mono.length * channels);
    mono.forEach((sample, index) => (wide[(index + 1) * channels - 1] = sample));
    writeFileSync(at('wide.raw'), wide);
    const path = at(`wide${channels}.mov`);
    ffmpeg`-i ${source} ${layout ? [] : ['-guess_layout_max', 0]} -f f32le -ar 48000 -ac ${channels} -i ${at('wide.raw')}
      -map 0:v -map 1:a -c copy ${path}`;
    const report = await verify(path);
    expectClean(report, 44);
    expectInSync(report);
  });

  test("in another container, beside the original's JSON", async () => {
    // Encoded again, as the embedded FFmpeg spoils the first timestamps of B-frames that it copies into Matroska.
    const report = await verify(altered(source, at('source.mkv'), { video: 'null' }));
    expectClean(report, 44);
    expect(report.metadataPath).toBeNull();
  });
});

describe('a splice', () => {
  test('starts a new section, with its own rate and frames', async () => {
    const main = await mezzanine(at('main.mp4'), { label: 'main' });
    const advert = await mezzanine(at('ad.mp4'), { label: 'ad', duration: 1 });
    const graph =
      '[0:v]split[v][w];[v]trim=0:1[v0];[w]trim=1:2,setpts=PTS-STARTPTS[v2];[0:a]asplit[a][b];[a]atrim=0:1[a0];' +
      '[b]atrim=1:2,asetpts=PTS-STARTPTS[a2];[1:a]atrim=0:1[a1];[v0][a0][1:v][a1][v2][a2]concat=3:1:1';
    ffmpeg`-i ${main} -i ${advert} -filter_complex ${graph} ${QUICK_AVC} ${at('spliced.mp4')}`;
    const report = await verify(at('spliced.mp4'));
    expectClean(report, 90);
    expectInSync(report);
    expect(report.sections).toMatchObject([
      { label: 'main', firstFrame: 1, lastFrame: 30, startTime: 0 },
      { label: 'ad', firstFrame: 1, lastFrame: 30, startTime: 1, endIndicator: true },
      { label: 'main', firstFrame: 31, lastFrame: 60, startTime: 2 },
    ]);
    expect(report).toMatchObject({
      switches: [],
      splices: [
        { time: 1, gapMs: -1000 },
        { time: 2, gapMs: 0 },
      ],
    });
  });

  test('may change the size and the rate in mid-stream', async () => {
    const parts = [
      await mezzanine(at('first.mp4'), { label: 'C1', resolution: '640x360', frameRate: 25, duration: 1 }),
      await mezzanine(at('second.mp4'), { label: 'a-longer-label', resolution: '960x540', frameRate: 50, duration: 1 }),
    ].map((part, i) => altered(part, at(`part${i}.ts`), { args: ['-an', '-output_ts_offset', 1 + i] }));
    ffmpeg`-i ${`concat:${parts.join('|')}`} -c copy ${at('switch.ts')}`;
    const report = await verify(at('switch.ts'));
    expectClean(report, 75);
    expect(report.sections).toMatchObject([
      { frameRate: 25, pictureRate: 25 },
      { frameRate: 50, pictureRate: 50 },
    ]);
  });
});

test("the clip from WAVE's scripts has all its frames, and late beeps", async (context) => {
  const clip = sharedFile(context, 'reference', 'clip', 'hello_C1_640x360@29.97_4.mp4');
  const report = await verify(clip);
  expect(report.frames).toMatchObject({ expected: 119, seen: 119, missing: [], repeated: [], outOfOrder: [] });
  expectNear([report.avOffsetMs.min, report.avOffsetMs.max], [30, 33], 0.5);
  expect(kindsOf(report)).toEqual(['av-offset']);
  expect(report.sections).toMatchObject([{ label: 'C1', startIndicator: true, endIndicator: false }]);
  expect((await verify(clip, { maxAvOffset: 35 })).ok).toBe(true);
});
