import { statSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { annotate, avcEncoder, encode, openSource } from 'wave-mezzanine';
import { ffmpeg } from './support/ffmpeg.ts';
import { scratchFolder } from './support/files.ts';

const file = scratchFolder();
const SHAPE = { resolution: '480x270', duration: 0.8 };

beforeAll(() => {
  ffmpeg`-f lavfi -i mandelbrot=s=480x270,boxblur=1 -frames:v 1 ${file('picture.png')}`;
  for (const [name, filter] of Object.entries({ still: 'null', grainy: 'noise=c0s=4:c0f=t' }))
    ffmpeg`-loop 1 -i ${file('picture.png')} -frames:v 25 -vf ${`format=yuv420p,${filter}`} -qp 0 ${file(`${name}.mp4`)}`;
});

function samplesOf(path) {
  return new Uint16Array(new Uint8Array(ffmpeg`-i ${path} -an -pix_fmt yuv420p10le -f rawvideo -`).buffer);
}

/** The PSNR of one file against another, in dB. */
function psnr(path, original) {
  const [ours, theirs] = [samplesOf(path), samplesOf(original)];
  const error = ours.reduce((sum, sample, at) => sum + (sample - theirs[at]) ** 2, 0);
  return 10 * Math.log10((1023 ** 2 * ours.length) / error);
}

test.each([
  ['avc', 'still', '12.5', 'yuv420p'],
  ['avc', 'grainy', '12.5', 'yuv420p'],
  ['avc', 'grainy', '15', 'yuv420p'],
  ['avc', 'grainy', '60', 'yuv420p'],
  ['avc', 'grainy', '25', 'yuv420p10le'],
  ['hevc', 'still', '25', 'yuv420p10le'],
  ['hevc', 'grainy', '12.5', 'yuv420p'],
])(
  'fast %s of a %s picture at %s fps in %s is near the reference, and no worse',
  async (codec, source, frameRate, pixelFormat) => {
    for (const profile of ['lossless', 'reference', 'fast'])
      await annotate(file(`${source}.mp4`), file(`${profile}.mp4`), {
        ...SHAPE,
        codec,
        frameRate,
        pixelFormat,
        profile,
      });
    const [fast, reference] = [file('fast.mp4'), file('reference.mp4')];
    expect(psnr(fast, file('lossless.mp4'))).toBeGreaterThan(psnr(reference, file('lossless.mp4')));
    expect(statSync(fast).size / statSync(reference).size).toBeLessThan(2);
  },
);

test('the quantiser suits the depth that the encoder gets, and not that of the stream', async () => {
  const codec = { ...avcEncoder, pixelFormats: ['yuv420p'] };
  const open = (pixelFormat) => openSource(file('grainy.mp4'), { ...SHAPE, frameRate: 25, pixelFormat });
  await encode(await open('yuv420p'), file('eight.mp4'), { codec });
  await encode(await open('yuv420p10le'), file('ten.mp4'), { codec });
  expect(statSync(file('ten.mp4')).size / statSync(file('eight.mp4')).size).toBeCloseTo(1, 0.7);
});
