import { copyFileSync, readdirSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { beforeAll, expect, test } from 'vitest';
import { cli } from './support/cli.ts';
import { decodeFrames, ffmpeg } from './support/ffmpeg.ts';
import { metadataOf, scratchFolder } from './support/files.ts';
import { qrOf } from './support/measure.ts';
import { blip, counter } from './support/sources.ts';

const file = scratchFolder();
const run = (...args) => cli(['annotate', '-d', 0.1, '-r', '960x540', '--quiet', ...args], { cwd: file() });

beforeAll(() => void ffmpeg`${counter(25, 1)} ${blip(0, 1)} ${file('plain.mp4')}`);

test.each([`it's a "clip" [1], 50%d; $(x)`, '-dash', 'concat:a|b', 'Ταινία 映画'])(
  '%s is only a name and a label',
  async (name) => {
    copyFileSync(file('plain.mp4'), file(`${name}.MOV`));
    expect(await run('--label', name, '--', `${name}.MOV`, `${name}.MP4`)).toMatchObject({ status: 0, stderr: '' });
    expect(readdirSync(file()).filter((entry) => entry.startsWith(name))).toEqual(
      ['.MOV', '.MP4', '.json', '_avsync.json'].map((end) => name + end),
    );
    expect(metadataOf(file(`${name}.MP4`))).toMatchObject({
      name,
      properties: { label: name },
      source: { name: `${name}.MOV` },
    });
    expect((await qrOf(decodeFrames(file(`${name}.MP4`))[0])).text).toBe(`${name};00:00:00.033;0000001;30`);
  },
);

test('neither a path nor a playlist reaches a server', async () => {
  const requests = [];
  const server = createServer((request, response) => (requests.push(request.url), response.end()));
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  const url = `http://127.0.0.1:${server.address().port}/clip.ts`;
  writeFileSync(
    file('list.m3u8'),
    `#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXT-X-MEDIA-SEQUENCE:0\n#EXTINF:1,\n${url}\n#EXT-X-ENDLIST\n`,
  );
  writeFileSync(file('list.mp4'), 'ffconcat version 1.0\nfile plain.mp4\n');
  const results = [await run(url, 'out.mp4'), await run('list.m3u8', 'out.mp4'), await run('list.mp4', 'out.mp4')];
  server.close();
  expect(results.map(({ stderr }) => /\[(\w+)\]/.exec(stderr)[1])).toEqual([
    'INPUT_UNREADABLE',
    'SOURCE_UNSUPPORTED',
    'SOURCE_UNSUPPORTED',
  ]);
  expect(requests).toEqual([]);
});
