import { readFileSync } from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import { measureCalibration, verify, verifyFiles, writeCalibrationClip } from 'wave-mezzanine';
import { film } from './support/camera/film.js';
import { content, resting, SCREEN } from './support/camera/player.js';
import { cli } from './support/cli.ts';
import { decodeFrames, decodeSound, ffmpeg } from './support/ffmpeg.ts';
import { scratchFolder } from './support/files.ts';
import { expectNear, runsOf } from './support/measure.ts';
import { altered, kindsOf, mezzanine, playing } from './support/planted.ts';

const at = scratchFolder();
const source = at('source.mp4');
beforeAll(() => mezzanine(source, { duration: 3.4 }));

describe("WAVE's limits", () => {
  const planted = (changes) => verify(altered(source, at('planted.mp4'), changes), { limits: 'wave' });

  // prettier-ignore
  test.each([
    ['allow ten frames lost in mid-play', [[1, 19], [30, 102]], []],
    ['refuse eleven', [[1, 19], [30, 49], [51, 102]], ['missing']],
    ['refuse a lost first frame', [[2, 102]], ['missing']],
    ['refuse a lost last frame', [[1, 101]], ['missing']],
    ['allow a stall of 33 ms', [[1, 20], [20, 102]], []],
    ['refuse two of them', [[1, 20], [20, 40], [40, 102]], ['repeated']],
  ])('%s', async (_, ranges, kinds) => {
    const report = await planted({ video: playing(ranges), args: ['-an'] });
    expect([kindsOf(report), report.tolerated.length]).toEqual([kinds, kinds.length === 0 ? 1 : 0]);
  });

  test.each([
    ['adelay=115|115', []],
    ['adelay=125|125', ['av-offset']],
    ['atrim=start=0.035,asetpts=PTS-STARTPTS', []],
    ['atrim=start=0.045,asetpts=PTS-STARTPTS', ['av-offset']],
  ])('judge the sound after %s', async (audio, kinds) => {
    expect(kindsOf(await planted({ audio }))).toEqual(kinds);
  });

  test('are named in the text and on the page, whose band is the stated limit', async () => {
    const late = altered(source, at('late.mp4'), { audio: 'adelay=90|90' });
    const { status, stdout } = await cli(['verify', late, '--limits', 'WAVE', '--report', at('wave.html')]);
    expect([status, stdout]).toEqual([0, expect.stringMatching(/limits \(wave\): .*sound 40 ms early to 120 ms late/)]);
    await verifyFiles([late], { maxAvOffset: 180, report: at('even.html') });
    for (const [name, text, share] of [
      ['wave', '40 ms early to 120 ms late', 90 / 120],
      ['even', '180 ms early to 180 ms late', 90 / 180],
    ]) {
      const page = readFileSync(at(`${name}.html`), 'utf8');
      expect(page).toContain(`The shaded band is allowed: ${text}.`);
      const drawn = /opacity="0.7"[^>]* y="([\d.]+)"[^>]* height="([\d.]+)".*? cy="([\d.]+)"/s.exec(page);
      const [top, height, dot] = drawn.slice(1).map(Number);
      expectNear((top + height / 2 - dot) / (height / 2), share, 0.01);
    }
  });
});

describe('the ZBar reader', () => {
  test.each([
    ['a mezzanine', undefined],
    ['pixels that are not square', 'scale=480:360,setdar=16/9'],
  ])('reads every frame of %s', async (_, filters) => {
    const path = await mezzanine(at('zbar.mp4'), { resolution: '640x360', duration: 0.5, label: 'ü1' });
    const copy = filters ? altered(path, at('squeezed.mp4'), { video: filters, args: ['-an', '-crf', 12] }) : path;
    const report = await verify(copy, { reader: 'zbar' });
    expect(report).toMatchObject({ faults: [], reader: 'zbar', frames: { seen: 15 }, sections: [{ label: 'ü1' }] });
  });

  test('calls frames unreadable that our own reader forgives', async () => {
    const video = "trim=end_frame=12,gblur=sigma=0.9:enable='between(n,4,7)'";
    const path = altered(source, at('soft.mp4'), { video, args: ['-an', '-crf', 10] });
    expect((await verify(path)).frames.unreadable).toEqual([]);
    expect((await verify(path, { reader: 'zbar' })).frames).toMatchObject({ seen: 8, unreadable: [5, 6, 7, 8] });
  });

  test('does not fall back on the bit pattern where it reads nothing', async () => {
    const path = altered(source, at('blurred.mp4'), { video: 'gblur=sigma=0.9', args: ['-an', '-frames:v', 10] });
    const report = await verify(path, { reader: 'zbar' });
    expect(report).toMatchObject({ ok: false, frames: { seen: 0 } });
    expect((await verify(path)).frames.seen).toBe(10);
  });
});

describe('calibration', () => {
  const clip = at('calibration.mp4');
  beforeAll(async () => {
    expect((await cli(['calibration', clip, '-r', '128x72', '-f', '29.97'])).status).toBe(0);
  });

  test("the clip keeps the rules of WAVE's observation framework", () => {
    const flashes = runsOf(decodeFrames(clip).map(({ luma }) => luma(64, 18) > 150));
    const [left] = decodeSound(clip);
    const peak = left.reduce((high, sample) => Math.max(high, sample), 0);
    const beeps = [];
    let last = -Infinity;
    left.forEach((sample, index) => {
      if (Math.abs(sample) <= 0.3 * peak) return;
      if (index - last > 0.9 * 48_000) beeps.push(index / 48_000);
      last = index;
    });
    const starts = flashes.map(([first]) => (first * 1.001) / 30);
    expectNear(
      starts,
      [...Array(60).keys()].map((index) => index + 1),
      0.017,
    );
    expectNear(beeps, starts, 0.001);
    expect(new Set(flashes.map(([first, end]) => end - first))).toEqual(new Set([2]));
  });

  test("a camera's own offset is measured in an echoing room, and taken off", async () => {
    const camera = { offsetMs: 70, echoSeconds: 0.4, hiss: 0.005, yaw: 15, shutter: 1, fps: 60 };
    const { width, height } = SCREEN;
    ffmpeg`-i ${clip} -t 5.5 -c copy ${at('start.mp4')}`;
    const [sound] = decodeSound(at('start.mp4'));
    const [black, white] = [16, 235].map((level) => new Uint8Array(width * height).fill(level));
    const played = decodeFrames(at('start.mp4')).map(({ luma }, index) => ({
      ...resting(luma(64, 18) > 150 ? white : black, 1.001 / 30),
      sound: sound.slice(Math.round(index * 1601.6), Math.round((index + 1) * 1601.6)),
    }));
    const calibration = film(played, at('calibration.nut'), { ...camera, width: 160, height: 96 });
    const recording = film(await content(25, 1.4), at('recording.nut'), camera);
    expect(kindsOf(await verify(recording))).toEqual(['av-offset']);
    const report = await verify(recording, { calibration });
    expect(report).toMatchObject({ faults: [], calibration: { pairs: 5 } });
    expectNear([report.calibration.offsetMs, report.avOffsetMs.median], [70, 0], 4);
  });

  test('a video of anything else is refused, as is a rate at which the clip cannot work', async () => {
    await expect(measureCalibration(source)).rejects.toMatchObject({ code: 'SOURCE_UNSUPPORTED' });
    await expect(writeCalibrationClip(at('slow.mp4'), { frameRate: 10 })).rejects.toMatchObject({
      code: 'INVALID_OPTION',
    });
  });
});
