import { beforeAll, expect, test } from 'vitest';
import { verify } from 'wave-mezzanine';
import { ffmpeg } from './support/ffmpeg.ts';
import { scratchFolder } from './support/files.ts';
import { expectNear } from './support/measure.ts';
import { mezzanine } from './support/planted.ts';
import { joined } from './support/sources.ts';

const at = scratchFolder();
beforeAll(() => mezzanine(at('whole.mp4'), { frameRate: 10, duration: 5 }));

async function expectInSync(path) {
  const { faults, avOffsetMs } = await verify(path);
  expect(faults).toEqual([]);
  // The delay of the audio codec is within this.
  expectNear([avOffsetMs.min, avOffsetMs.max], [0, 0], 12);
}

test.each([
  ['channels', ['-ac', 6]],
  ['sample rate', ['-ar', 32000]],
])('the sound may change its %s in mid-stream', async (_, change) => {
  const part = (cut, options) =>
    ffmpeg`-i ${at('whole.mp4')} -map 0:a:0 -af ${`atrim=${cut}`} ${options} -c:a ac3 -output_ts_offset 10
      -pes_payload_size 0 -f mpegts -`;
  const sound = joined(at('sound.ts'), part('end=1.5', []), part('start=1.536', change));
  ffmpeg`-i ${at('whole.mp4')} -i ${sound} -map 0:v -map 1:a -c copy ${at('changing.ts')}`;
  await expectInSync(at('changing.ts'));
});

test('the sound is that of the programme which has the picture', async () => {
  ffmpeg`-f lavfi -i anullsrc=r=48000 -i ${at('whole.mp4')} -t 5 -map 0:a -map 1:v -map 1:a:0 -c:v copy -c:a ac3
    -program st=0 -program st=1:st=2 ${at('programmes.ts')}`;
  await expectInSync(at('programmes.ts'));
});
