import { readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { annotate, pixelAt } from 'wave-mezzanine';
import { decodeFrames, ffmpeg, probe, videoStream } from './support/ffmpeg.ts';
import { scratchFolder } from './support/files.ts';
import { expectNear } from './support/measure.ts';
import { counter, readSource, withBoxes } from './support/sources.ts';

const file = scratchFolder();
const DISPLAY = 'G(13250,34500)B(7500,3000)R(34000,16000)WP(15635,16450)L(10000000,1)';
const OTHER_DISPLAY = 'G(8500,39850)B(6550,2300)R(35400,14600)WP(15635,16450)L(40000000,50)';
const small = { resolution: '320x180', frameRate: 25, duration: 0.16 };
const tags = (transfer) => [
  '-color_primaries',
  'bt2020',
  '-colorspace',
  'bt2020nc',
  '-color_trc',
  transfer,
  '-color_range',
  'tv',
];
const tagFrames = (transfer) =>
  `setparams=color_primaries=bt2020:colorspace=bt2020nc:color_trc=${transfer}:range=limited`;

function hdrSource(transfer, parameters = '') {
  const picture = `color=s=320x180:d=0.2,format=yuv420p10le,geq=lum=64+mod(X*7+Y*3+N\\,876):cb=400+X:cr=500+Y,${tagFrames(transfer)}`;
  const path = file(`${transfer}${parameters.length}.mp4`);
  ffmpeg`-f lavfi -i ${picture} ${tags(transfer)} -c:v libx265 -preset ultrafast -x265-params ${`lossless=1${parameters}`} ${path}`;
  return path;
}

function carried(path) {
  const sideData =
    probe(path, '-select_streams', 'v', '-read_intervals', '%+#1', '-show_frames').frames[0].side_data_list ?? [];
  return Object.assign({}, ...sideData);
}

test.each([
  ['smpte2084', 16, 573],
  ['arib-std-b67', 18, 721],
  ['bt2020-10', 14, 940],
])(
  '%s gives 10-bit hvc1 with every untouched bit, right tags and white at its level',
  async (transfer, transferCode, white) => {
    const [source, output] = [hdrSource(transfer), file('out.mp4')];
    await annotate(source, output, { ...small, profile: 'lossless' });
    const signalled = {
      pix_fmt: 'yuv420p10le',
      color_primaries: 'bt2020',
      color_space: 'bt2020nc',
      color_transfer: transfer,
      color_range: 'tv',
    };
    expect(videoStream(output)).toMatchObject({ codec_tag_string: 'hvc1', ...signalled });
    ffmpeg`-i ${output} -an -c copy ${file('bitstream.hevc')}`;
    expect(videoStream(file('bitstream.hevc'))).toMatchObject(signalled);
    expect(
      readFileSync(output).includes(Buffer.from([...Buffer.from('colrnclx'), 0, 9, 0, transferCode, 0, 9, 0])),
    ).toBe(true);

    const [before, after] = [source, output].map((path) => decodeFrames(path, 'yuv420p10le')[3]);
    const untouched = (frame) =>
      [0, 1, 2].map((plane) => {
        const [offset, width, step] = plane === 0 ? [0, 320, 1] : [57_600 + 14_400 * (plane - 1), 160, 2];
        return Array.from({ length: 60 / step }, (_, row) => [
          ...frame.data.subarray(
            offset + (60 / step + row) * width + 140 / step,
            offset + (60 / step + row) * width + 290 / step,
          ),
        ]);
      });
    expect(untouched(after)).toEqual(untouched(before));
    expect([after.luma(285, 28), after.luma(80, 0), after.luma(80, 1)]).toEqual([white, white, 64]);
  },
);

test('the first frame’s HDR10 metadata reaches the stream and the JSON, and options override it', async () => {
  const source = hdrSource('smpte2084', `:master-display=${DISPLAY}:max-cll=1000,400`);
  const kept = await annotate(source, file('kept.mp4'), small);
  expect(kept.metadata.properties).toMatchObject({ mastering_display: DISPLAY, max_cll_fall: '1000,400' });
  expect(carried(kept.path)).toMatchObject({
    green_x: '13250/50000',
    max_luminance: '10000000/10000',
    max_content: 1000,
    max_average: 400,
  });

  const options = {
    ...small,
    masteringDisplay: OTHER_DISPLAY,
    maxCll: '4000, 90',
    graphicsWhite: 100,
    profile: 'lossless',
  };
  const changed = await annotate(source, file('changed.mp4'), options);
  expect(changed.metadata.properties).toMatchObject({ mastering_display: OTHER_DISPLAY, max_cll_fall: '4000,90' });
  expect(carried(changed.path)).toMatchObject({ green_x: '8500/50000', max_content: 4000 });
  expect(decodeFrames(changed.path, 'yuv420p10le')[3].luma(285, 28)).toBe(509);
});

test('the container’s HDR10 metadata is carried too, and the loss of Dolby Vision is said', async () => {
  const words = (...values) => values.flatMap((value) => [value >> 8, value & 255]);
  const source = withBoxes(hdrSource('smpte2084'), file('boxed.mp4'), 'hev1', {
    mdcv: words(13250, 34500, 7500, 3000, 34000, 16000, 15635, 16450, 152, 38528, 0, 1),
    clli: words(900, 300),
    dvvC: [1, 0, 16, 13, 16, ...Array(19).fill(0)],
  });
  const notices = [];
  const { path, metadata } = await annotate(source, file('out.mp4'), {
    ...small,
    onNotice: ({ message }) => notices.push(message),
  });
  expect(metadata.properties).toMatchObject({ mastering_display: DISPLAY, max_cll_fall: '900,300' });
  expect(carried(path)).toMatchObject({ red_x: '34000/50000', max_content: 900 });
  expect(notices.join()).toMatch(/Dolby Vision metadata .* is dropped/);
});

test('Dolby Vision with no compatible base layer is refused', async () => {
  const dvcC = [1, 0, 5 << 1, 13, 0, ...Array(19).fill(0)];
  await expect(readSource(withBoxes(hdrSource('smpte2084'), file('dv.mp4'), 'hev1', { dvcC }))).rejects.toMatchObject({
    code: 'SOURCE_UNSUPPORTED',
    message: expect.stringContaining('Dolby Vision'),
  });
});

// Patches of linear BT.709 light, where 1 is reference white, coded here from BT.2100's formulas.
const PATCHES = [
  [0.18, 0.18, 0.18],
  [0.4, 0.05, 0.05],
  [0.05, 0.4, 0.05],
  [0.05, 0.05, 0.4],
  [1, 1, 1],
  [4.9, 4.9, 4.9],
];
const dot = (a, b) => a.reduce((sum, value, i) => sum + value * b[i], 0);
const LUMA = [0.2627, 0.678, 0.0593];
const TO_2020 = [
  [0.6274, 0.3293, 0.0433],
  [0.0691, 0.9195, 0.0114],
  [0.0164, 0.088, 0.8956],
];
const CURVES = {
  smpte2084: (nits) =>
    nits
      .map((v) => (v / 10_000) ** 0.1593017578)
      .map((p) => ((0.8359375 + 18.8515625 * p) / (1 + 18.6875 * p)) ** 78.84375),
  'arib-std-b67': (nits) =>
    nits
      .map((v) => (v / 1000) * (dot(nits, LUMA) / 1000) ** (-1 / 6))
      .map((e) => (e <= 1 / 12 ? Math.sqrt(3 * e) : 0.17883277 * Math.log(12 * e - 0.28466892) + 0.55991073)),
};

test.each(Object.keys(CURVES))(
  'tone mapping %s keeps mid-tones and their colour, and compresses highlights',
  async (transfer) => {
    const codes = PATCHES.map((light) => {
      const signal = CURVES[transfer](TO_2020.map((row) => 203 * dot(row, light)));
      const y = dot(signal, LUMA);
      return [64 + 876 * y, 512 + (896 * (signal[2] - y)) / 1.8814, 512 + (896 * (signal[0] - y)) / 1.4746].map(
        Math.round,
      );
    });
    const samples = [0, 1, 2].flatMap((plane) =>
      Array.from({ length: 192 * 108 }, (_, i) => codes[Math.floor((i % 192) / 32)][plane]),
    );
    writeFileSync(file('patches.yuv'), Uint16Array.from(samples));
    ffmpeg`-f rawvideo -pix_fmt yuv444p10le -s 192x108 -i ${file('patches.yuv')} -vf ${tagFrames(transfer)} ${tags(transfer)} -c:v libx264 -qp 0 ${file('patches.mp4')}`;

    const { path, metadata } = await annotate(file('patches.mp4'), file('sdr.mp4'), {
      ...small,
      resolution: '192x108',
      tonemap: true,
      stages: () => [],
    });
    expect(videoStream(path)).toMatchObject({
      codec_name: 'h264',
      pix_fmt: 'yuv420p',
      color_space: 'bt709',
      color_primaries: 'bt709',
      color_transfer: 'bt709',
    });
    expect(metadata.properties).not.toHaveProperty('mastering_display');
    const [frame] = (await readSource(path, { resolution: '192x108', duration: 0.04 })).frames;
    const shown = PATCHES.map((_, patch) => pixelAt(frame, 32 * patch + 16, 54));
    const bt1886 = (light) => light.map((value) => 255 * value ** (1 / 2.4));
    expectNear(shown.slice(0, 4), PATCHES.slice(0, 4).map(bt1886), 4);
    expectNear(
      shown.slice(4).map(([red]) => red),
      [230, 255],
      4,
    );
  },
);

test('tone mapping clips colour outside BT.709, and gives legal codes at sharp edges too', async () => {
  // BT.2020's green at reference white, beside stripes of black and peak white.
  const [y, cb, cr] = ['if(lt(X,32),409,if(mod(floor(X/3),2),64,940))', 'if(lt(X,16),325,512)', 'if(lt(X,16),273,512)'];
  const picture = `color=s=64x36:d=0.08,format=yuv420p10le,geq=lum='${y}':cb='${cb}':cr='${cr}',${tagFrames('smpte2084')}`;
  ffmpeg`-f lavfi -i ${picture} ${tags('smpte2084')} -c:v ffv1 ${file('green.mkv')}`;
  const [frame] = (await readSource(file('green.mkv'), { resolution: '128x72', duration: 0.04, tonemap: true })).frames;
  const [red, green, blue] = pixelAt(frame, 16, 36);
  expectNear([red, blue], [0, 0], 2);
  expectNear(green, 235, 15);
  const [luma, ...chroma] = frame.planes.map(({ samples }) => [Math.min(...samples), Math.max(...samples)]);
  expect(luma).toEqual([16, 235]);
  expect(Math.min(...chroma.flat())).toBeGreaterThan(25);
});

test('tone mapping SDR BT.709 changes nothing, and says so', async () => {
  ffmpeg`${counter(25, 1)} -pix_fmt yuv444p10le -c:v ffv1 ${file('sdr.mkv')}`;
  const [plain, mapped] = [await readSource(file('sdr.mkv')), await readSource(file('sdr.mkv'), { tonemap: true })];
  expect(mapped.format).toEqual(plain.format);
  expect(mapped.frames[9].planes).toEqual(plain.frames[9].planes);
  expect(mapped.notices).toContain('TONEMAP_UNNEEDED');
});
