import { spawn, spawnSync } from 'node:child_process';
import { copyFileSync, cpSync, existsSync, mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { createServer } from 'node:net';
import { dirname, join } from 'node:path';
import { Queue } from 'bullmq';
import { Redis } from 'ioredis';
import { beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { runWorker, verifyFiles, verifyMpd } from 'wave-mezzanine';
import { makeVectors, submitVectors } from 'wave-mezzanine/vectors';
import { loadMpdVerifier } from '../dist/verify/index.js';
import { filesUnder } from '../scripts/project.js';
import { cli, ffmpegChildren, LIST_MODULES } from './support/cli.ts';
import { runNode } from './support/consumer.ts';
import { ffmpeg } from './support/ffmpeg.ts';
import { readJson, scratchFolder, skipWithNotice } from './support/files.ts';
import { joinedBytes, makeMezzanine, mpdsOf, writeMatrix } from './support/vectors.ts';

const at = scratchFolder();
const NAME = 'tos_A1_480x270@29.97_0.51.mp4';
const [KID, SECRET] = ['0123456789abcdef0123456789abcdef', 'feedfacecafebeef5ec2e75ec2e75ec2'];
const ROW = { 'CMAF frag dur': 0.2 };
const matrix = writeMatrix(at('matrix.csv'), { 1: ROW, '1_enc': ROW });
const options = { families: [29.97], key: `${KID}:${SECRET}` };
const statuses = ({ vectors }) => vectors.map(({ status }) => status);
let mpds;

beforeAll(async () => {
  mkdirSync(at('in'));
  await makeMezzanine(at('in', NAME));
  mpds = mpdsOf(await makeVectors(matrix, at('in'), at('out'), { ...options, date: '2020-02-02' }));
});

function expectNoKey(...things) {
  for (const thing of things)
    for (const form of [SECRET, Buffer.from(SECRET, 'hex'), Buffer.from(SECRET, 'hex').toString('base64')])
      expect(Buffer.from(thing).includes(form)).toBe(false);
}

describe('running again', () => {
  const copy = (name) => (cpSync(at('out'), at(name), { recursive: true }), at(name));

  it('skips what is whole on a later day, and keeps the entries of others', async () => {
    const out = copy('again');
    writeFileSync(join(out, 'database.json'), '{ "OTHER": { "a/": 1 } }');
    expect(statuses(await makeVectors(matrix, at('in'), out, options))).toEqual(['skipped', 'skipped']);
    const { OTHER, CFHD } = readJson(join(out, 'database.json'));
    expect([OTHER, CFHD['cfhd_sets/14.985_29.97_59.94/t1/2020-02-02/'].segmentDuration]).toEqual([
      { 'a/': 1 },
      '1001/5000',
    ]);
  });

  it.each([
    ['a damaged file', (mpd) => writeFileSync(join(dirname(mpd), '1', '0.m4s'), 'x'), {}],
    ['another key', () => undefined, { key: undefined }],
  ])('makes a vector again after %s', async (name, damage, change) => {
    const out = copy(name);
    damage(mpds['1_enc'].replace(at('out'), out));
    const shares = [];
    const result = await makeVectors(matrix, at('in'), out, {
      ...options,
      ...change,
      onProgress: ({ share }) => shares.push(share),
    });
    expect(statuses(result)).toEqual(['skipped', 'made']);
    expect([shares, shares.at(-1)]).toEqual([shares.toSorted((a, b) => a - b), 1]);
    // Under a secret key no two runs share an IV.
    expect(joinedBytes(result.vectors[1].output).equals(joinedBytes(mpds['1_enc']))).toBe(false);
  });

  it('keeps the earlier vector, and leaves nothing behind, when it is stopped', async () => {
    const [out, stopping] = [copy('stopped'), new AbortController()];
    const before = filesUnder(out).sort();
    const making = makeVectors(matrix, at('in'), out, {
      ...options,
      force: true,
      signal: stopping.signal,
      onProgress: () => stopping.abort(),
    });
    await expect(making).rejects.toMatchObject({ code: 'ABORTED' });
    expect([filesUnder(out).sort(), ffmpegChildren()]).toEqual([before, []]);
  });

  it('does not write over a database that it cannot read', async () => {
    writeFileSync(join(copy('broken'), 'database.json'), '{');
    await expect(makeVectors(matrix, at('in'), at('broken'), options)).rejects.toThrow('Cannot add to');
  });
});

describe('a vector that will not do', () => {
  it('is not published, and its unreadable frame is named', async () => {
    mkdirSync(at('blurred'));
    ffmpeg`-i ${at('in', NAME)} -an -vf ${"boxblur=2:enable='eq(n,6)'"} -preset ultrafast -qp 5 ${at('blurred', NAME)}`;
    const { ok, vectors } = await makeVectors(matrix, at('blurred'), at('none'), options);
    expect([ok, filesUnder(at('none'))]).toEqual([false, []]);
    expect(vectors.map(({ error }) => error.message)).toEqual([
      expect.stringMatching(/1 frame \w+: 7\b/),
      expect.stringContaining('which failed'),
    ]);
  });

  it.each([
    [{ wave_profile: 'chd1', 'sample entry': 'hvc1' }, /column "wave_profile": chd1 is for PQ, and .* is BT.709 SDR/],
    [{ resolution: '320x270' }, /column "sar": 320x270 with pixels of 1:1 has not the shape/],
  ])('is refused before any encode, in case %#', async (row, message) => {
    const making = makeVectors(
      writeMatrix(at('wrong.csv'), { 1: ROW, 2: { ...ROW, ...row } }),
      at('in'),
      at('refused'),
      options,
    );
    await expect(making).rejects.toThrow(message);
    expect(existsSync(at('refused'))).toBe(false);
  });
});

describe("a user's key", () => {
  it('is in no file and no message', async () => {
    const mistyped = await cli(['vectors', matrix, at('in'), at('out'), '--key', `${SECRET}:x`, '--debug', '--json']);
    expect(mistyped.status).toBe(2);
    expectNoKey(mistyped.stdout, mistyped.stderr, ...filesUnder(at('out')).map((path) => readFileSync(path)));
  });

  it('is needed to verify, and a wrong one fails', async () => {
    await expect(verifyMpd(mpds['1_enc'])).rejects.toThrow(`encrypted under the key ID ${KID}`);
    const [wrong] = await verifyMpd(mpds['1_enc'], { key: KID });
    expect([wrong.ok, wrong.notes]).toEqual([false, expect.arrayContaining([expect.stringContaining('wrong key')])]);
    writeFileSync(at('key.txt'), `\ufeff${SECRET.toUpperCase()}\r\n`);
    const { status, stdout } = await cli([
      'verify',
      mpds['1_enc'],
      '--key-file',
      at('key.txt'),
      '--report',
      at('report.html'),
    ]);
    expect([status, stdout]).toEqual([
      0,
      expect.stringMatching(/representation 1 +checked: packaging, frames[^]*15 of 15 frames/),
    ]);
    expectNoKey(stdout, readFileSync(at('report.html')));
  });
});

describe('verify on an MPD', () => {
  let copies = 0;
  function planted(file, from, to) {
    const folder = at(`planted-${copies++}`);
    cpSync(dirname(mpds[1]), folder, { recursive: true });
    const [path, mpd] = [join(folder, file), join(folder, 'stream.mpd')];
    const text = readFileSync(path, 'latin1');
    expect(text.replace(from, to)).not.toBe(text);
    writeFileSync(path, text.replace(from, to), 'latin1');
    return mpd;
  }

  it.each([
    ['stream.mpd', '640028', '64001F', '"codecs" is avc1.64001F in the MPD, avc1.640028 in the header'],
    ['stream.mpd', ' width="480"', ' width="640"', 'the size is 640x270 in the MPD, 480x270 in the header'],
    [
      'stream.mpd',
      ' frameRate="30000/1001"',
      ' frameRate="30"',
      'the frame rate is 30 in the MPD, 29.97 in the samples',
    ],
    ['stream.mpd', 'sar="1:1"', 'sar="4:3"', 'the pixel aspect ratio is 1.333 in the MPD'],
    ['stream.mpd', 'cmf2 cfhd', 'cmf2 chh1', 'the brand chh1'],
    ['stream.mpd', 'video/mp4', 'audio/mp4', 'the kind of media'],
    ['stream.mpd', /0M0.50\dS/g, '0M0.700S', 'the samples last 0.5005 s, and the MPD says 0.7 s'],
    ['stream.mpd', '<S d="3003"/>', '<S d="4004"/>', 'the segment 12012.m4s lasts 0.1001 s'],
    ['stream.mpd', '<S d="3003"/>', '<S d="3003" r="1"/>', 'the segment 15015.m4s cannot be read: it is missing'],
    ['stream.mpd', 'bandwidth="1500000"', 'bandwidth="6000"', 'bit/s, and the MPD says 6000'],
    [
      'stream.mpd',
      '<SegmentTemplate',
      '<EssentialProperty schemeIdUri="urn:mpeg:mpegB:cicp:TransferCharacteristics" value="16"/>$&',
      'transfer is 16 in the MPD, 1 in the bitstream',
    ],
    [
      'stream.mpd',
      '<SegmentTemplate',
      '<ContentProtection schemeIdUri="urn:mpeg:dash:mp4protection:2011" value="cenc"/>$&',
      'cenc in the MPD, none in the header',
    ],
    [
      '1/init.mp4',
      'avcC\x01\x64\x00\x28',
      'avcC\x01\x64\x00\x1f',
      'avc1.64001F in the header, avc1.640028 in the bitstream',
    ],
    ['1/6006.m4s', /(?<=tfdt[^]{11})v/, 'w', 'the decode time 6007'],
    ['1/6006.m4s', /[^]{9}$/, '', 'the segment 6006.m4s cannot be read'],
  ])('finds a change in %s of %s', async (file, from, to, message) => {
    const faults = await (await loadMpdVerifier()).packagingFaults(planted(file, from, to), {});
    expect(faults.map((fault) => fault.message).join('\n')).toContain(message);
  });

  it('costs nothing to whoever verifies a plain file', async () => {
    const { stderr } = await cli(['verify', at('in', NAME), '--no-av-sync'], {
      env: { NODE_OPTIONS: LIST_MODULES.join(' ') },
    });
    expect(stderr).toContain('dist/verify/verify.js');
    expect(stderr).not.toMatch(/dist\/(isobmff|vectors|verify\/mpd)\//);
  });

  it("finds no fault in another packager's, whose edit list makes up for its B-frames", async () => {
    mkdirSync(at('theirs'));
    const mpd = at('theirs', 'stream.mpd');
    ffmpeg`-i ${at('in', NAME)} -an -b:v 1500k -x264-params b-adapt=0 -pix_fmt yuv420p -f mp4 ${at('theirs', 'plain.mp4')}`;
    const packager = createRequire(import.meta.url).resolve('shaka-packager/index.js');
    await runNode([packager, 'in=plain.mp4,stream=0,output=track.mp4', '--mpd_output', 'stream.mpd'], {
      cwd: at('theirs'),
    });
    expect(await verifyMpd(mpd)).toMatchObject([{ faults: [], frames: { seen: 15 } }]);
  });

  it('reports the frames of a lost segment', async () => {
    const mpd = planted('stream.mpd', 'Tos', 'Film');
    rmSync(join(dirname(mpd), '1', '6006.m4s'));
    const [{ ok, frames }] = await verifyFiles([mpd]);
    expect([ok, frames.missing]).toEqual([false, [7, 8, 9, 10, 11, 12]]);
  });

  it('reads nothing from the network, or outside its root', async () => {
    let connections = 0;
    const server = createServer((socket) => (connections++, socket.destroy()));
    await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
    onTestFinished(() => server.close());
    const remote = planted('stream.mpd', '<Period', `<BaseURL>http://127.0.0.1:${server.address().port}/</BaseURL>$&`);
    await expect(verifyMpd(remote)).rejects.toThrow('not a local file');
    expect(connections).toBe(0);
    await expect(verifyMpd(planted('stream.mpd', '"1/init', '"../planted-0/1/init'))).rejects.toThrow('outside');
    const linked = planted('stream.mpd', '"1/init', '"link/init');
    symlinkSync(join(dirname(mpds[1]), '1'), join(dirname(linked), 'link'), 'junction');
    await expect(verifyMpd(linked)).rejects.toThrow('outside');
  });
});

it('workers encode what is queued, inside their root, and never see the key', async (context) => {
  if (spawnSync('redis-server', ['--version']).error) skipWithNotice(context, 'redis-server is not installed');
  const probe = createServer();
  await new Promise((resolve) => probe.listen(0, '127.0.0.1', resolve));
  const { port } = probe.address();
  await new Promise((resolve) => probe.close(resolve));
  const server = spawn('redis-server', ['--port', port, '--bind', '127.0.0.1', '--save', ''].map(String), {
    cwd: at(),
  });
  onTestFinished(() => server.kill());
  let said = '';
  server.stdout.on('data', (text) => (said += text));
  await vi.waitFor(() => expect(said).toContain('Ready to accept'), { timeout: 90_000 });
  const [queue, root, stopping, taken] = [`redis://127.0.0.1:${port}`, at('root'), new AbortController(), []];
  mkdirSync(join(root, 'in'), { recursive: true });
  copyFileSync(at('in', NAME), join(root, 'in', NAME));
  const worker = runWorker({ queue, root, signal: stopping.signal, onStream: ({ status }) => taken.push(status) });
  const redis = new Redis(queue, { maxRetriesPerRequest: null });
  const jobs = new Queue('wave-mezzanine', { connection: redis });
  try {
    const result = await submitVectors(matrix, join(root, 'in'), join(root, 'out'), { ...options, queue, root });
    expect([statuses(result), taken]).toEqual([['made', 'made'], ['made']]);
    expect(Object.keys(readJson(join(root, 'out', 'database.json')))).toEqual(['CFHD', 'CENC']);
    const [job] = await jobs.getCompleted();
    expect(job.data).toMatchObject({ formatVersion: 1, mezzanines: 'in', output: 'out' });
    expectNoKey(JSON.stringify(job));
    const outside = await submitVectors(matrix, join(root, 'in'), at('elsewhere'), { ...options, queue });
    expect([outside.vectors[0].error.message, existsSync(at('elsewhere'))]).toEqual([
      expect.stringContaining('outside the root'),
      false,
    ]);
    await jobs.add('vector', { ...job.data, formatVersion: 2 });
    await vi.waitFor(() => expect(taken).toEqual(['made', 'failed', 'failed']), { timeout: 90_000 });
  } finally {
    stopping.abort();
    await Promise.all([worker, jobs.close()]);
    redis.disconnect();
  }
});
