import { beforeAll, expect, test } from 'vitest';
import { annotate, parseLadder, planBatch, rewriteMetadata, runBatch, verify } from 'wave-mezzanine';
import { cli } from './support/cli.ts';
import { decodeFrames, ffmpeg, videoStream } from './support/ffmpeg.ts';
import { metadataOf, scratchFolder } from './support/files.ts';
import { qrOf } from './support/measure.ts';

const file = scratchFolder();
const source = file('grey.mp4');
const job = { frameRate: 25, duration: 0.4, profile: 'lossless' };

beforeAll(() => void ffmpeg`-f lavfi -i color=gray:s=320x180:d=2 -pix_fmt yuv444p -c:v libx264 ${source}`);

test.each([
  ['480x360', '4:3'],
  ['720x360', '8:9'],
])('%s with pixels of %s is displayed as 640x360 with square ones is', async (resolution, sar) => {
  await annotate(source, file('square.mp4'), { ...job, resolution: '640x360' });
  await annotate(source, file('oblong.mp4'), { ...job, resolution, sar });
  const coded = videoStream(file('oblong.mp4'));
  expect([`${coded.width}x${coded.height}`, coded.sample_aspect_ratio]).toEqual([resolution, sar]);
  expect(metadataOf(file('oblong.mp4')).properties.width).toBe(coded.width);

  ffmpeg`-i ${file('oblong.mp4')} -vf scale=640:360,setsar=1 -c:v libx264 -qp 0 ${file('shown.mp4')}`;
  const [shown, square] = ['shown.mp4', 'square.mp4'].map((name) => decodeFrames(file(name))[2]);
  expect((await qrOf(shown)).text).toBe('mezz;00:00:00.120;0000003;25');
  // Only the edges of letters and modules, and the bit pattern's width field, may differ.
  expect(shown.data.filter((luma, i) => Math.abs(luma - square.data[i]) > 100).length).toBeLessThan(0.01 * 640 * 360);
});

test('such a file verifies, and its JSON can be written again only with its ratio', async () => {
  const options = { ...job, duration: 2, resolution: '480x360', sar: '4:3', startEndIndicators: 'enabled' };
  await annotate(source, file('again.mp4'), options);
  expect((await verify(file('again.mp4'))).faults).toEqual([]);
  await rewriteMetadata(source, file('again.mp4'), options);
  await expect(rewriteMetadata(source, file('again.mp4'), { ...options, sar: undefined })).rejects.toThrow('aspect');
});

test.each(['0:1', '5:1', 'wide', '1.33'])('the ratio %s is refused', (sar) =>
  expect(annotate(source, file('bad.mp4'), { sar })).rejects.toMatchObject({ code: 'INVALID_OPTION' }),
);

test('a 4:4:4 source gets a notice, and --pixel-format gives 4:2:0', async () => {
  const run = (...flags) => cli(['annotate', '-r', '480x270', '-d', 0.1, ...flags, source, file('chroma.mp4')]);
  expect((await run()).stderr).toContain('--pixel-format yuv420p gives');
  expect((await run('--pixel-format', 'YUV420P')).stderr).not.toContain('--pixel-format');
  expect([videoStream(file('chroma.mp4')).pix_fmt, metadataOf(file('chroma.mp4')).properties.pixel_format]).toEqual([
    'yuv420p',
    'yuv420p',
  ]);
});

test('a batch takes both, and makes a stream again when its ratio changes', async () => {
  const plan = planBatch([{ path: source, prefix: file('b') }], [parseLadder('{"480x360":[[25,0.2,0,"A",1,false]]}')]);
  for (const sar of ['4:3', '1:1']) {
    const { streams } = await runBatch(plan, { pixelFormat: 'yuv420p', sar });
    expect(streams[0].status).toBe('made');
    expect(videoStream(plan[0].output)).toMatchObject({ pix_fmt: 'yuv420p', sample_aspect_ratio: sar });
  }
});
