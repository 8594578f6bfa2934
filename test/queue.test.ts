import { spawn, spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Queue } from 'bullmq';
import { Redis } from 'ioredis';
import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, test, vi } from 'vitest';
import { parseLadder, planBatch, runBatch } from 'wave-mezzanine';
import { runWorker, submitBatch } from 'wave-mezzanine/queue';
import { cli, startCli } from './support/cli.ts';
import { ffmpeg, videoStream } from './support/ffmpeg.ts';
import { metadataOf, readJson, ROOT, scratchFolder, skipWithNotice } from './support/files.ts';
import { FORMAT_1, FORMAT_1_LADDER, restoreFormat1 } from './support/format-1.ts';

const file = scratchFolder();
const PASSWORD = 'open-sesame';
const [root, source] = [file('root'), file('root', 'source.mp4')];
const ladder = (seconds, variants) => JSON.stringify({ '480x270': [[25, seconds, 0, 'A', variants, false]] });
const waitFor = (check) => vi.waitFor(check, { timeout: 90_000 });

async function listen() {
  const server = createServer((socket) => socket.resume());
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  return { port: server.address().port, close: () => new Promise((resolve) => server.close(resolve)) };
}

function expectWhole(path, frames) {
  expect(Number(videoStream(path).nb_frames)).toBe(frames);
  expect(metadataOf(path).md5).toBe(createHash('md5').update(readFileSync(path)).digest('hex'));
}

beforeAll(() => {
  mkdirSync(root);
  ffmpeg`-f lavfi -i testsrc2=s=160x90:r=25:d=20 ${source}`;
});

test('a job that runs twice at once leaves one whole file, with its own JSON', async () => {
  const plan = planBatch([{ path: source, prefix: file('twice', 'p') }], [parseLadder(ladder(1, 1))]);
  await Promise.all([runBatch(plan), runBatch(plan, { profile: 'lossless' })]);
  expectWhole(plan[0].output, 25);
  expect(readdirSync(file('twice'))).toHaveLength(4);
});

test.each(['closed', 'silent'])('a %s port is a clear error, without the password', async (kind) => {
  const server = await listen();
  if (kind === 'closed') await server.close();
  const url = `redis://:${PASSWORD}@127.0.0.1:${server.port}`;
  for (const args of [
    ['batch', source, file('none', 'p')],
    ['worker', '--root', root],
  ]) {
    const { status, stdout, stderr } = await cli([...args, '--queue', url, '--debug', '--json']);
    expect([status, stderr]).toEqual([1, expect.stringContaining(`Cannot use Redis at 127.0.0.1:${server.port}`)]);
    expect(stdout + stderr).not.toContain(PASSWORD);
  }
  await server.close();
});

test.each(['rediss', 'Rediss', 'REDISS', ' rediss'])('"%s://" starts with a TLS handshake', async (scheme) => {
  const received = [];
  const server = createServer((socket) => socket.once('data', (bytes) => (received.push(bytes), socket.destroy())));
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  const queue = `${scheme}://:${PASSWORD}@127.0.0.1:${server.address().port}`;
  await expect(runWorker({ queue, root })).rejects.toMatchObject({ code: 'QUEUE_UNAVAILABLE' });
  server.close();
  expect(received.map((bytes) => [bytes.toString('hex', 0, 2), bytes.includes(PASSWORD)])).toEqual([['1603', false]]);
});

test.each(['redis://:%ff@127.0.0.1:1', 'redis://:50%@127.0.0.1:1', 'redis://127.0.0.1:1/x'])(
  '%s is no address',
  (queue) => expect(runWorker({ queue, root })).rejects.toMatchObject({ code: 'INVALID_OPTION' }),
);

describe('with Redis', () => {
  const hasRedis = !spawnSync('redis-server', ['--version']).error;
  const started = [];
  let server, url, redis, queue;
  const start = (...args) => (started.push(startCli([...args, '--queue', url], { cwd: file() })), started.at(-1));
  const startWorker = () => start('worker', '--root', root);

  beforeAll(async () => {
    if (!hasRedis) return expect(process.env.CI, 'CI must have redis-server').toBeFalsy();
    const { port, close } = await listen();
    await close();
    server = spawn('redis-server', [
      '--bind',
      '127.0.0.1',
      '--port',
      port,
      '--requirepass',
      PASSWORD,
      '--save',
      '',
      '--dir',
      file(),
    ]);
    let log = '';
    server.stdout.on('data', (text) => (log += text));
    await waitFor(() => expect(log).toContain('Ready to accept'));
    url = `redis://:${PASSWORD}@127.0.0.1:${port}`;
    redis = new Redis(url, { maxRetriesPerRequest: null });
    queue = new Queue('wave-mezzanine', { connection: redis });
  });
  beforeEach((context) =>
    hasRedis ? queue.obliterate({ force: true }) : skipWithNotice(context, 'there is no redis-server'),
  );
  afterEach(() => Promise.all(started.splice(0).map(({ child, done }) => (child.kill('SIGKILL'), done))));
  afterAll(async () => {
    await queue?.close();
    redis?.disconnect();
    server?.kill();
  });

  test('a restarted submitter adds no duplicates, and a killed worker’s job is redone by another', async () => {
    const submit = () => start('batch', 'root/source.mp4', 'root/out/p', '-r', ladder(16, 2), '--root', 'root');
    const first = submit();
    await waitFor(async () => expect(await queue.getWaitingCount()).toBe(2));
    first.child.kill('SIGINT');
    await first.done;
    const second = submit();

    const [victim, survivor] = [startWorker(), startWorker()];
    await waitFor(() => expect(victim.printed.stderr).toMatch(/25% /));
    victim.child.kill('SIGKILL');
    expect(await second.done).toMatchObject({
      status: 0,
      stdout: '2 made, 0 updated, 0 skipped, 0 failed\n',
      stderr: expect.stringMatching(/frames/),
    });
    expect(survivor.printed.stderr.match(/^made /gm)).toHaveLength(2);
    expect(await queue.getJobCounts('completed', 'waiting', 'failed')).toMatchObject({
      completed: 2,
      waiting: 0,
      failed: 0,
    });
    for (const label of ['A1', 'A2']) expectWhole(file('root', 'out', `p_${label}_480x270@25_16.mp4`), 400);
    expect(readdirSync(file('root', 'out')).filter((name) => name.endsWith('.partial'))).toEqual([]);
    expect(metadataOf(file('root', 'out', 'p_A1_480x270@25_16.mp4')).command_line).not.toContain(PASSWORD);
    expect((await submit().done).stdout).toContain('2 skipped');
  });

  /** Runs `use` beside a worker in this process. */
  async function withWorker(options, use) {
    const stop = new AbortController();
    const working = runWorker({ queue: url, root, signal: stop.signal, ...options });
    try {
      return await use();
    } finally {
      stop.abort();
      await working;
    }
  }
  const planOf = (folder, seconds) =>
    planBatch([{ path: source, prefix: file('root', folder, 'p') }], [parseLadder(ladder(seconds, 1))]);
  const hashes = (path) => ffmpeg`-i ${path} -f framemd5 -`.toString();

  test('two workers share the pieces of one stream, and one is killed', async () => {
    const [plan, unbroken] = [planOf('shared', 12), planOf('unbroken', 12)];
    const options = { queue: url, profile: 'lossless', pieceLength: 3 };
    const stop = new AbortController();
    const first = submitBatch(plan, { ...options, signal: stop.signal });
    await waitFor(async () => expect(await queue.getWaitingCount()).toBe(5));
    stop.abort();
    await expect(first).rejects.toMatchObject({ code: 'ABORTED' });
    const frames = new Set();
    const second = submitBatch(plan, { ...options, onProgress: (progress) => frames.add(progress.frames) });

    const victim = startWorker();
    const pictureInHand = async () =>
      (await queue.getActive()).some(({ data, progress }) => data.piece > 0 && progress);
    await waitFor(async () => expect(await pictureInHand()).toBe(true));
    victim.child.kill('SIGKILL');
    const made = [];
    const { streams } = await withWorker({ onStream: ({ status }) => made.push(status) }, () => second);
    expect(streams).toEqual([{ output: plan[0].output, status: 'made' }]);
    expect([made.length > 1, made.length <= 4, frames.size > 2, Math.max(...frames)]).toEqual([true, true, true, 300]);
    expect(await queue.getJobCounts('completed', 'failed')).toMatchObject({ completed: 6, failed: 0 });
    await runBatch(unbroken, { profile: 'lossless' });
    expect(hashes(plan[0].output)).toBe(hashes(unbroken[0].output));
    expect(readdirSync(file('root', 'shared'))).toEqual(readdirSync(file('root', 'unbroken')));
  });

  test('a stream in pieces is skipped in one job, and forced piece by piece', async () => {
    const plan = planOf('forced', 0.8);
    const run = async (options) => {
      const jobs = [];
      await withWorker({ onStream: ({ status }) => jobs.push(status), onNotice: ({ code }) => jobs.push(code) }, () =>
        submitBatch(plan, { queue: url, pieceLength: 0.4, ...options }),
      );
      return jobs.filter((word) => /^(made|skipped|failed|PIECES)/.test(word)).join(' ');
    };
    const inPieces = 'made made made PIECES_REUSED made';
    expect([await run(), await run()]).toEqual([inPieces, 'skipped']);
    expect([await run({ force: true }), await run({ force: true })]).toEqual([inPieces, inPieces]);
  });

  test('a worker takes a job only with the plugins that it was submitted with', async () => {
    const standalone = `import { defineOverlay } from '${pathToFileURL(join(ROOT, 'dist', 'index.js'))}';
      export const stateless = true;
      export default defineOverlay({ name: 'blue', setup: () => (painter) => painter.fill('blue') });`;
    for (const name of ['ours', 'copy']) writeFileSync(file(`${name}.mjs`), standalone);
    writeFileSync(file('other.mjs'), `${standalone}\n`);
    const pluginsOf = (name) => name && [{ module: file(`${name}.mjs`) }];
    const [plan, local] = [planOf('plugged', 0.4), planOf('local', 0.4)];
    const options = { queue: url, profile: 'lossless', pieceLength: 0.2 };
    const submit = async (name) => (await submitBatch(plan, { ...options, plugins: pluginsOf(name) })).streams[0];
    const refusal = (words) => ({ error: { code: 'INVALID_OPTION', message: expect.stringContaining(words) } });

    expect(await withWorker({}, () => submit('ours'))).toMatchObject(refusal('this worker has none'));
    start('worker', '--root', root, '--plugin', file('copy.mjs'));
    expect(await submit('other')).toMatchObject(refusal('this worker has others'));
    expect(await submit()).toMatchObject(refusal('with no plugins'));
    expect(await submit('ours')).toMatchObject({ status: 'made' });
    expect(JSON.stringify((await queue.getCompleted()).map(({ data }) => data))).not.toContain('.mjs');
    await runBatch(local, { profile: 'lossless', plugins: pluginsOf('ours') });
    expect(hashes(plan[0].output)).toBe(hashes(local[0].output));
  });

  test('a job that version 0.1.0 queued is made, and is not queued twice', async () => {
    const old = file('root', 'old');
    const path = restoreFormat1(old);
    const { name, id, data } = readJson(join(FORMAT_1, 'job.json'));
    await queue.add(name, data, { jobId: id });
    const plan = planBatch([{ path, prefix: join(old, 'queued', 'p') }], [parseLadder(FORMAT_1_LADDER)]);
    await withWorker({ root: old }, async () => {
      await waitFor(async () => expect(await queue.getCompletedCount()).toBe(1));
      expectWhole(plan[0].output, 2);
      const options = { queue: url, root: old, profile: 'lossless', version: 4, commandLine: data.commandLine };
      expect((await submitBatch(plan, options)).streams[0].status).toBe('skipped');
    });
    expect((await queue.getCompleted()).map((job) => [job.id, job.data])).toEqual([[id, data]]);
  });

  test('a stopped worker hands its job back', async () => {
    start('batch', source, file('root', 'back', 'p'), '-r', ladder(300, 1));
    const worker = startWorker();
    await waitFor(async () => expect((await queue.getActive())[0]?.progress).toBeGreaterThan(0));
    worker.child.kill('SIGTERM');
    await worker.done;
    expect(readdirSync(file('root', 'back'))).toEqual([]);
    expect(await queue.getWaitingCount()).toBe(1);
  });

  test('a job cannot leave the root, or name code', async () => {
    mkdirSync(file('outside'));
    symlinkSync(file('outside'), file('root', 'link'));
    const [stream] = planBatch([{ path: 'source.mp4', prefix: 'ok/p' }], [parseLadder(ladder(0.2, 1))]);
    const cases = [
      [{ output: '../outside/a.mp4' }, {}, /outside the root/],
      [{ output: 'link/a.mp4' }, {}, /outside the root/],
      [{ source: file('outside', 'a.mp4') }, {}, /outside the root/],
      [{}, { plugins: [{ module: './code.js' }] }, /Unrecognized key.*plugins/],
      [{ frameRate: '1e9' }, {}, /frame rate/],
      [{}, { profile: '-i other' }, /profile/],
    ];
    const jobs = await queue.addBulk(
      cases.map(([changes, settings]) => ({
        name: 'stream',
        data: { formatVersion: 1, stream: { ...stream, ...changes }, settings },
      })),
    );
    startWorker();
    await waitFor(async () => expect(await queue.getFailedCount()).toBe(cases.length));
    for (const [i, { id }] of jobs.entries()) expect((await queue.getJob(id)).failedReason).toMatch(cases[i][2]);
    expect([readdirSync(file('outside')), existsSync(file('root', 'ok'))]).toEqual([[], false]);

    const refused = await start('batch', source, file('outside', 'p'), '-r', ladder(0.2, 1)).done;
    expect(refused).toMatchObject({ status: 1, stdout: expect.stringMatching(/outside the root.*INVALID_OPTION/) });
  });

  test('a database that does not exist is an error, and one that does gets the jobs', async () => {
    const plan = planBatch([{ path: source, prefix: file('root', 'db', 'p') }], [parseLadder(ladder(0.2, 1))]);
    const refusal = { code: 'QUEUE_UNAVAILABLE', remedy: expect.stringContaining('no database 16') };
    await expect(submitBatch(plan, { queue: `${url}/16` })).rejects.toMatchObject(refusal);
    await expect(runWorker({ queue: `${url}/16`, root })).rejects.toMatchObject(refusal);

    const stop = new AbortController();
    const submitted = submitBatch(plan, { queue: `${url.replace('redis', 'REDIS')}/15`, signal: stop.signal });
    await waitFor(async () => expect(await redis.info('keyspace')).toContain('db15:'));
    stop.abort();
    await expect(submitted).rejects.toMatchObject({ code: 'ABORTED' });
    expect(await queue.getWaitingCount()).toBe(0);
  });

  test('a wrong password is named, and not shown', async () => {
    const { status, stderr } = await cli([
      'worker',
      '--root',
      root,
      '--debug',
      '--queue',
      url.replace(PASSWORD, 'wrong-word'),
    ]);
    expect([status, stderr]).toEqual([1, expect.stringContaining('WRONGPASS')]);
    expect(stderr).not.toContain('wrong-word');
  });
});
