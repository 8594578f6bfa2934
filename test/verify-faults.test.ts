import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import { qrCode, replaceStage, requireVerified, verify, withoutStages } from 'wave-mezzanine';
import { ffmpeg } from './support/ffmpeg.ts';
import { readJson, scratchFolder } from './support/files.ts';
import { expectNear } from './support/measure.ts';
import { altered, camera, kindsOf, mezzanine, playing, QUICK_AVC } from './support/planted.ts';

const at = scratchFolder();
const source = at('source.mp4');
beforeAll(() => mezzanine(source, { duration: 3 }));

let made = 0;
const planted = (changes, options) => verify(altered(source, at(`${++made}.mp4`), changes), options);
const silent = (video, args = []) => planted({ video, args: ['-an', ...args] });
const NONE = { missing: [], repeated: [], outOfOrder: [], unreadable: [] };
const cover = (box, first, last = first) =>
  `drawbox=${box}:color=gray:t=fill:enable='between(n,${first - 1},${last - 1})'`;
const [QR_GRID, BIT_PATTERN, EVERYTHING] = ['44:64:140:140', '0:0:220:20', '0:0:iw:ih'];

describe('frames', () => {
  test.each([
    [
      'dropped',
      [
        [1, 19],
        [23, 90],
      ],
      { missing: [20, 21, 22], seen: 87 },
    ],
    ['cut from both ends', [[3, 89]], { missing: [1, 2, 90], seen: 87 }],
    [
      'repeated',
      [
        [1, 20],
        [20, 90],
        [90, 90],
      ],
      { repeated: [20, 90], seen: 90 },
    ],
    [
      'swapped',
      [
        [1, 19],
        [21, 21],
        [20, 20],
        [22, 90],
      ],
      { outOfOrder: [20], seen: 90 },
    ],
    [
      'far too early',
      [
        [1, 9],
        [70, 70],
        [10, 69],
        [71, 90],
      ],
      { outOfOrder: [70], seen: 90 },
    ],
    [
      'played again',
      [
        [1, 50],
        [48, 90],
      ],
      { outOfOrder: [48, 49, 50], seen: 90 },
    ],
  ])('%s', async (_, ranges, frames) => {
    const report = await silent(playing(ranges));
    expect(report).toMatchObject({ ok: false, frames: { ...NONE, expected: 90, ...frames } });
    expect(kindsOf(report)).toHaveLength(1);
  });

  test('replaced by the frame before', async () => {
    const report = await silent("select='not(eq(n,19))',fps=30");
    expect(report.frames).toMatchObject({ ...NONE, missing: [20], repeated: [19] });
  });

  test('dropped from a stream that keeps its timestamps', async () => {
    ffmpeg`-i ${source} -vf ${"select='not(eq(n,19))'"} ${QUICK_AVC} -c:a copy ${at('gap.mkv')}`;
    const report = await verify(at('gap.mkv'));
    expect(report.faults).toMatchObject([{ kind: 'missing', frames: [20] }]);
  });

  test('held by a pause in the timestamps', async () => {
    ffmpeg`-i ${source} -vf ${"setpts='PTS+gte(N,20)*0.2/TB'"} ${QUICK_AVC} -an ${at('stall.mkv')}`;
    expect(await verify(at('stall.mkv'))).toMatchObject({
      faults: [{ kind: 'repeated', frames: [20] }],
      stalls: [{ frame: 20, durationMs: expect.closeTo(200, -1) }],
    });
  });

  test.each([
    ['whose QR code is covered', cover(QR_GRID, 20, 21), [20, 21]],
    ['that are blank', cover(EVERYTHING, 20, 21), [20, 21]],
    ['that are blank at both ends', `${cover(EVERYTHING, 1, 2)},${cover(EVERYTHING, 90)}`, [1, 2, 90]],
  ])('%s are unreadable, not missing', async (_, video, unreadable) => {
    const report = await planted({ video });
    expect(report.frames).toMatchObject({ ...NONE, unreadable, seen: 90 - unreadable.length });
    expect(kindsOf(report)).toEqual(['unreadable']);
  });

  test('an extra blank picture is a fault, and gets no number', async () => {
    const report = await silent(
      `${playing([
        [1, 20],
        [20, 90],
      ])},${cover(EVERYTHING, 21)}`,
    );
    expect(report.frames).toMatchObject({ ...NONE, seen: 90 });
    expect(report.faults).toEqual([{ kind: 'unreadable', message: expect.any(String), time: 0.666667 }]);
  });

  test('with no bit pattern, or that of another frame', async () => {
    const stale = "split[a][b];[b]crop=220:20:0:0,setpts=PTS+1/30/TB[c];[a][c]overlay=enable='eq(n,39)':shortest=1";
    const report = await silent(`${stale},${cover(BIT_PATTERN, 20)}`, ['-frames:v', 90]);
    expect(report.faults).toMatchObject([
      { kind: 'bit-pattern', frames: [20] },
      { kind: 'bit-pattern', frames: [40] },
    ]);
  });

  test('with the QR code in the wrong cell', async () => {
    const report = await silent("swaprect=68:68:48:67:116:67:enable='eq(n,19)'");
    expect(report.faults).toMatchObject([{ kind: 'qr-position', frames: [20] }]);
  });

  test('with a wrong timecode', async () => {
    const payload = ({ number }) => `A1;00:00:00.${number === 3 ? 4 : number}00;${String(number).padStart(7, 0)};10`;
    const stages = (standard) => replaceStage(standard, 'qr-code', qrCode({ payload }));
    const report = await verify(await mezzanine(at('clock.mp4'), { frameRate: 10, duration: 0.9, stages }));
    expect(report.faults).toMatchObject([{ kind: 'timecode', frames: [3] }]);
  });

  test('with no annotations at all', async () => {
    ffmpeg`-f lavfi -i testsrc2=s=320x240:d=0.4 ${QUICK_AVC} ${at('plain.mp4')}`;
    const report = await verify(at('plain.mp4'));
    expect(report).toMatchObject({ ok: false, frames: { seen: 0 }, faults: [{ kind: 'no-annotations' }] });
  });
});

describe('sound', () => {
  test.each([
    [7, 'adelay=7|7', true],
    [25, 'adelay=25|25,volume=0.1', false],
    [-40, 'atrim=start=0.04,asetpts=PTS-STARTPTS', false],
    [200, 'adelay=200|200', false],
    [900, 'adelay=900|900', false],
  ])('%d ms off', async (offset, audio, ok) => {
    const report = await planted({ audio });
    expectNear([report.avOffsetMs.min, report.avOffsetMs.max], [offset, offset], 1);
    expect(kindsOf(report)).toEqual(ok ? [] : ['av-offset']);
  });

  test('moved by its timestamps alone', async () => {
    ffmpeg`-i ${source} -itsoffset 0.06 -i ${source} -map 0:v -map 1:a -c copy ${at('moved.mkv')}`;
    expectNear((await verify(at('moved.mkv'))).avOffsetMs.median, 60, 1);
  });

  test('that drifts', async () => {
    const { avOffsetMs } = await planted({ audio: 'aresample=48096,asetrate=48000' }, { maxAvOffset: 2 });
    const { samples } = avOffsetMs;
    expect(samples.length).toBeGreaterThan(3);
    expectNear(
      samples.map(({ offsetMs }) => offsetMs),
      samples.map(({ time }) => 2 * time),
      1,
    );
    expectNear(avOffsetMs.drift.msPerMinute, 120, avOffsetMs.drift.uncertainty);
    expect(avOffsetMs.drift.uncertainty).toBeLessThan(60);
  });

  test.each([
    ['sync-flash', 'beeps but no flashes'],
    ['sync-beeps', 'flashes but no beeps'],
  ])('without the %s stage cannot be checked, which is a fault', async (stage, reason) => {
    const stages = (standard) => withoutStages(standard, stage);
    const path = await mezzanine(at(`no-${stage}.mp4`), { duration: 1, stages });
    const report = await verify(path);
    expect(report).toMatchObject({ faults: [{ kind: 'av-unchecked' }], unchecked: [{ check: 'av-sync', reason }] });
    expect(await verify(path, { avSync: false })).toMatchObject({ ok: true, checked: ['frames', 'metadata'] });
    const notices = [];
    await requireVerified(path, { onNotice: ({ code }) => notices.push(code) });
    expect(notices).toEqual(['AV_SYNC_UNCHECKED']);
  });

  test('with a beep lost, and a picture with a flash lost', async () => {
    const report = await planted({
      audio: "volume=0:enable='between(t,1,1.22)'",
      video: "drawbox=400:20:50:50:color=black:t=fill:enable='between(n,60,66)'",
    });
    expect(report.faults.map(({ kind }) => kind)).toEqual(['beep-missing', 'flash-missing']);
    expectNear(
      report.faults.map(({ time }) => time),
      [1.117, 2.117],
      0.002,
    );
  });
});

describe('a recording', () => {
  const short = (video, args = []) => planted({ video, args: ['-t', 1.4, ...args] });
  // A third of each picture is the one before. The embedded FFmpeg's tmix would also move the picture in time.
  const smeared =
    'fps=60,split[now][copy];[copy]tpad=start=1:start_mode=clone,setpts=N/60/TB[before];' +
    '[now][before]blend=all_opacity=0.67';

  test.each([
    ['at 60 fps', camera(60)],
    ['at 50 fps, turned the other way', camera(50, -4)],
    ['whose exposure blends frames', `${smeared},${camera(60)}`],
  ])('%s raises no fault', async (_, video) => {
    const report = await short(video);
    expect(report.faults).toEqual([]);
    expect(report).toMatchObject({ kind: 'recording', frames: { expected: 42, seen: 42 } });
    expect(report.sections).toMatchObject([{ label: 'A1', frameRate: 30, startIndicator: true }]);
    expectNear(report.avOffsetMs.median, 0, report.avOffsetMs.uncertainty);
  });

  test('that is slower than the content skips frames without fault', async () => {
    const report = await short(camera(25));
    expect(report).toMatchObject({ faults: [], frames: { seen: 35, skipped: 7 } });
  });

  test('may start before the content, and shows what the player got wrong', async () => {
    const played = playing([
      [1, 14],
      [17, 24],
      [24, 28],
      [30, 30],
      [29, 29],
      [31, 36],
    ]);
    const report = await silent(`${played},tpad=start=4:stop=4,setpts=N/30/TB,${camera(60)}`);
    expect(report.frames).toMatchObject({
      expected: 36,
      missing: [15, 16],
      repeated: [24],
      outOfOrder: [29],
      unreadable: [],
    });
  });

  test('shows late sound', async () => {
    const report = await planted({
      video: camera(60),
      audio: 'adelay=80|80,volume=0.2,aecho=1:0.8:12:0.3',
      args: ['-t', 1.4],
    });
    expect(kindsOf(report)).toEqual(['av-offset']);
    expectNear(report.avOffsetMs.median, 80, 10);
  });
});

describe('the file and its JSON', () => {
  test('must agree', async () => {
    const json = readJson(at('source.json'));
    json.Mezzanine.md5 = '0'.repeat(32);
    Object.assign(json.Mezzanine.properties, { width: 640, label: 'B1', frame_rate: 29.97, end_indicator: false });
    copyFileSync(source, at('copy.mp4'));
    writeFileSync(at('copy.json'), `\ufeff${JSON.stringify(json)}`, 'utf16le');
    const { faults } = await verify(at('copy.mp4'));
    expect(faults.map(({ message }) => message.split(' is ')[0]).sort()).toEqual([
      'end_indicator',
      'frame_rate',
      'label',
      'the MD5',
      'width',
    ]);
  });

  test('a truncated file is damaged, at a time', async () => {
    const whole = readFileSync(altered(source, at('whole.mp4'), { args: ['-movflags', 'faststart'] }));
    writeFileSync(at('cut.mp4'), whole.subarray(0, whole.length / 2));
    const report = await verify(at('cut.mp4'));
    expectNear(report.faults.find(({ kind }) => kind === 'damaged').time, 1.5, 0.7);
    expect(report.frames.missing).toContain(90);
  });
});
