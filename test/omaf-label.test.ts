import { copyFileSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import { joinAnnexB } from '../dist/isobmff/index.js';
import { imageOmaf, labelOmaf, verifyOmaf } from '../dist/omaf.js';
import { withContent } from '../dist/omaf/check/local-content.js';
import { ffmpeg } from './support/ffmpeg.ts';
import { scratchFolder } from './support/files.ts';
import { decodeTrack, picturesOf } from './support/omaf-sources.ts';

const at = scratchFolder();
const X265 = ['-c:v', 'libx265', '-preset', 'ultrafast', '-x265-params', 'log-level=error:keyint=10'];
const aacOf = (path) => ffmpeg`-i ${path} -map 0:a -c copy -f adts -`;

describe('label', () => {
  beforeAll(() => {
    ffmpeg`-f lavfi -i testsrc2=256x128:10:d=2.5 -f lavfi -i sine=d=2.5 ${X265} -c:a aac ${at('in.mp4')}`;
  });

  test.each(['mp4', 'mpd'])('copies the pictures and the sound into an .%s', async (extension) => {
    const { path, ...result } = await labelOmaf(at('in.mp4'), at(`out.${extension}`), { stereo: 'side-by-side' });
    expect(result).toEqual({ width: 256, height: 128, frames: 25, stereo: 'side-by-side', encoded: false });
    expect((await decodeTrack(path)).pictures.equals(await picturesOf(at('in.mp4')))).toBe(true);
    expect(await verifyOmaf(path)).toMatchObject({
      faults: [],
      description: expect.stringMatching(/independent.*side/),
    });
    const segments = ['init', 1, 2].map((part) => at(`out.audio.${part}.mp4`));
    if (extension === 'mpd') writeFileSync(at('joined.mp4'), Buffer.concat(segments.map((one) => readFileSync(one))));
    expect(aacOf(extension === 'mpd' ? at('joined.mp4') : path).equals(aacOf(at('in.mp4')))).toBe(true);
  });

  test('takes stereo from the flag, then the metadata, then the name', async () => {
    const stereoOf = async (name, options) => (await labelOmaf(at(name), at('stereo.mp4'), options)).stereo;
    for (const name of ['a_TB.mp4', 'a_LR_b.mp4', 'a_RL.mp4']) copyFileSync(at('in.mp4'), at(name));
    ffmpeg`-i ${at('in.mp4')} -c copy -metadata:s:v stereo_mode=left_right ${at('b_TB.mkv')}`;
    expect(await stereoOf('in.mp4')).toBe('mono');
    expect(await stereoOf('a_TB.mp4')).toBe('top-bottom');
    expect(await stereoOf('a_LR_b.mp4')).toBe('side-by-side');
    expect(await stereoOf('b_TB.mkv')).toBe('side-by-side');
    expect(await stereoOf('b_TB.mkv', { stereo: 'mono' })).toBe('mono');
    await expect(stereoOf('a_RL.mp4')).rejects.toThrow(/right eye first/);
  });

  test("reads Google's st3d box", async () => {
    // The box takes the place of one of about its size, whose last bytes become an empty `free` box.
    const file = readFileSync(at('in.mp4'));
    const start = file.lastIndexOf('fiel') - 4;
    const room = file.readUInt32BE(start) + file.readUInt32BE(start + file.readUInt32BE(start));
    file.fill(0, start, start + room).writeUInt32BE(13, start);
    file.write('st3d\0\0\0\0\x01', start + 4);
    file.writeUInt32BE(room - 13, start + 13);
    file.write('free', start + 17);
    writeFileSync(at('google.mp4'), file);
    expect((await labelOmaf(at('google.mp4'), at('google.mpd'))).stereo).toBe('top-bottom');
  });

  test('encodes other codecs first, and says so', async () => {
    ffmpeg`-i ${at('in.mp4')} -t 0.5 -c:v mpeg4 -c:a pcm_s16le ${at('other.mov')}`;
    const notices = [];
    const result = await labelOmaf(at('other.mov'), at('other', 'x.mp4'), {
      onNotice: ({ code }) => notices.push(code),
    });
    expect([result.encoded, result.frames, notices]).toEqual([true, 5, ['REENCODED', 'REENCODED']]);
    expect(readdirSync(at('other'))).toEqual(['x.mp4']);
    expect((await verifyOmaf(result.path)).faults).toEqual([]);
  });

  test('refuses a file that is cut short, and leaves nothing', async () => {
    ffmpeg`-i ${at('in.mp4')} -c copy -movflags faststart ${at('cut.mp4')}`;
    writeFileSync(at('cut.mp4'), readFileSync(at('cut.mp4')).subarray(0, -3000));
    await expect(labelOmaf(at('cut.mp4'), at('cut', 'x.mpd'))).rejects.toMatchObject({ code: 'SOURCE_DAMAGED' });
    expect(readdirSync(at('cut'))).toEqual([]);
  });
});

describe('image', () => {
  const COLOURS = ['200,40,40', '40,200,40', '40,40,200', '200,200,40'];
  beforeAll(() => {
    const quarters = COLOURS.map((colour, n) => {
      const hex = Buffer.from(colour.split(',').map(Number)).toString('hex');
      return `color=0x${hex}:128x64,format=rgb24[q${n}]`;
    });
    const graph = `${quarters.join(';')};[q0][q1]hstack[a];[q2][q3]hstack[b];[a][b]vstack`;
    ffmpeg`-filter_complex ${graph} -frames:v 1 ${at('still.png')}`;
    ffmpeg`-i ${at('still.png')} ${at('still_TB.jpg')}`;
    ffmpeg`-f lavfi -i testsrc2=128x64 -frames:v 3 ${X265} ${at('still.hevc')}`;
  });

  test('cuts a picture into a grid by rows, and keeps its colours', async () => {
    const { path } = await imageOmaf([at('still.png')], at('grid.heic'), { grid: '2x2' });
    expect((await verifyOmaf(path)).faults).toEqual([]);
    const { parts } = await withContent(path, undefined, async ({ images }) => images[0]);
    expect(parts).toHaveLength(4);
    for (const [n, { video, units }] of parts.entries()) {
      writeFileSync(at('cell.265'), joinAnnexB([...video.nalUnits, ...(await units())]));
      const rgb = ffmpeg`-i ${at('cell.265')} -vf crop=2:2 -pix_fmt rgb24 -f rawvideo -`;
      COLOURS[n].split(',').forEach((level, channel) => expect(Math.abs(rgb[channel] - level)).toBeLessThan(4));
    }
  });

  test('holds several stills, each with its own stereo, and joins bitstreams as a grid', async () => {
    const several = await imageOmaf([at('still_TB.jpg'), at('still.hevc')], at('several.heic'));
    expect(several.images).toEqual([
      { width: 256, height: 128, stereo: 'top-bottom', cells: 1 },
      { width: 128, height: 64, stereo: 'mono', cells: 1 },
    ]);
    const pair = await imageOmaf(Array(2).fill(at('still.hevc')), at('pair.heic'), {
      grid: '2x1',
      stereo: 'side-by-side',
    });
    expect(pair.images).toEqual([{ width: 256, height: 64, stereo: 'side-by-side', cells: 2 }]);
    expect(await verifyOmaf(several.path)).toMatchObject({ faults: [], decoded: 2 });
    expect(await verifyOmaf(pair.path)).toMatchObject({ faults: [], description: expect.stringMatching(/side/) });
  });

  test('refuses cells that differ or are too few, and a file that is no bitstream', async () => {
    const [cells, output] = [[at('still.png'), at('still.hevc')], at('bad.heic')];
    await expect(imageOmaf(cells, output, { grid: '2x1' })).rejects.toThrow(/first cell is 256x128/);
    await expect(imageOmaf(cells, output, { grid: '2x2' })).rejects.toThrow(/4 inputs an image/);
    writeFileSync(at('text.hevc'), 'not a picture');
    await expect(imageOmaf([at('text.hevc')], output)).rejects.toThrow(/text.hevc.*no HEVC picture/);
  });
});
