import { createHash } from 'node:crypto';
import {
  copyFileSync,
  cpSync,
  existsSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { request } from 'node:http';
import { pathToFileURL } from 'node:url';
import { beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { MezzanineError } from 'wave-mezzanine';
import { demoOmaf, extractOmaf, imageOmaf, isOmaf, labelOmaf, playOmaf, verifyOmaf } from 'wave-mezzanine/omaf';
import { FormatError, memorySource } from '../dist/isobmff/index.js';
import { checkMpd } from '../dist/omaf/check/check-mpd.js';
import { checkPlace } from '../dist/omaf/check/check-place.js';
import { checkSignalling } from '../dist/omaf/check/check-signalling.js';
import { checkTiming } from '../dist/omaf/check/check-timing.js';
import { Findings } from '../dist/omaf/check/report.js';
import { annexBOf, chooseTiles, codedPictures, firstPicture } from '../dist/omaf/read/coded-pictures.js';
import { initialViewOf, openContent } from '../dist/omaf/read/open-content.js';
import { pictureFormatOf, startingUnits, tilePlaces } from '../dist/omaf/read/picture-layout.js';
import { cli, startCli } from './support/cli.ts';
import { ffmpeg } from './support/ffmpeg.ts';
import { scratchFolder, sharedFile } from './support/files.ts';
import { writeDirectionVideo } from './support/sphere-content.ts';

const at = scratchFolder();
const [MPD, MP4] = [at('equal', 'omaf.mpd'), at('equal', 'omaf.mp4')];
const SMALL = { frameRate: 10, duration: 0.6, segmentFrames: 3 };
const decoded = (path) => ffmpeg`-f hevc -i ${path} -pix_fmt yuv420p -f rawvideo -`;
const md5 = (bytes) => createHash('md5').update(bytes).digest('hex');
const faultsOf = async (path) =>
  (await verifyOmaf(path)).faults.map(({ kind, places, message }) => `${kind}, ${places}: ${message}`);
const saying = (...patterns) => expect.arrayContaining(patterns.map((pattern) => expect.stringMatching(pattern)));

let copies = 0;
/** A copy of the content to damage. Gives a function that makes paths in it. */
function copy() {
  const folder = `copy ${++copies}`;
  cpSync(at('equal'), at(folder), { recursive: true });
  return (name) => at(folder, name);
}
const edit = (path, change) => (writeFileSync(path, change(readFileSync(path))), path);
const editText = (path, change) => edit(path, (bytes) => change(bytes.toString()));

beforeAll(async () => {
  await demoOmaf(at('equal'), { layout: 'equal', grid: '2x1', tileSize: 128, qp: [24, 34], ...SMALL });
  ffmpeg`-f lavfi -i testsrc2=s=128x64:r=10:d=0.6 -f lavfi -i sine=d=0.6 -c:v libx265 -x265-params log-level=none -pix_fmt yuv420p -c:a aac ${at('plain.mp4')}`;
  ffmpeg`-f lavfi -i testsrc2=s=256x128 -frames:v 1 ${at('still.png')}`;
  await labelOmaf(at('plain.mp4'), at('whole.mp4'), { stereo: 'side-by-side' });
  await labelOmaf(at('plain.mp4'), at('whole', 'whole.mpd'));
  await imageOmaf([at('still.png')], at('grid.heic'), { grid: '2x1' });
});

describe('extract', () => {
  it("gives Fraunhofer's extractor as both peers resolve it", async (context) => {
    const made = await extractOmaf(sharedFile(context, 'reference/omaf/hhi/T_live.mpd'), at('hhi.265'), { track: 49 });
    expect(made).toMatchObject({ frames: 9, width: 3840, height: 2304 });
    expect(md5(decoded(made.path))).toBe('45eb42ddfc5bb62f8d07ea770a26d7fb');
  });

  it("gives a mix of Nokia's qualities", async (context) => {
    const mpd = sharedFile(context, 'reference/omaf/nokia/multiq/vd.mpd');
    await extractOmaf(mpd, at('nokia.265'), { track: 5, quality: [1, 2, 2, 1], segment: 1 });
    expect(md5(decoded(at('nokia.265')))).toBe('1c77429a66defa885b5bb05bbb223a1e');
  });

  it('gives the chosen tiles side by side, from the MPD and from the file', async () => {
    for (const track of ['1-2', '2-1']) await extractOmaf(MPD, at(`${track}.265`), { track });
    const made = await extractOmaf(MPD, at('mix.265'), { quality: [2, 1] });
    expect(made).toMatchObject({ track: '3', tiles: ['1-2', '2-1'], frames: 6, width: 256, height: 128 });
    const joined = ffmpeg`-i ${at('1-2.265')} -i ${at('2-1.265')} -filter_complex hstack -pix_fmt yuv420p -f rawvideo -`;
    expect(md5(decoded(made.path))).toBe(md5(joined));
    await extractOmaf(MPD, at('best.265'));
    await extractOmaf(MP4, at('file.265'), { track: 3 });
    expect(readFileSync(at('file.265'))).toEqual(readFileSync(at('best.265')));
  });

  it('gives back the pictures that were labelled', async () => {
    await extractOmaf(at('whole.mp4'), at('whole.265'));
    expect(md5(decoded(at('whole.265')))).toBe(md5(ffmpeg`-i ${at('plain.mp4')} -an -f rawvideo -`));
  });

  it.each([
    [{ track: 77 }, /no video track "77"/],
    [{ track: 1 }, /2 tracks to choose from/],
    [{ quality: 3 }, /at most 2/],
    [{ quality: [1, 1, 1] }, /each of the 2 tiles/],
    [{ segment: 3 }, /at most 2/],
  ])('refuses %j', async (options, message) => {
    await expect(extractOmaf(MPD, at('no.265'), options)).rejects.toMatchObject({
      code: 'INVALID_OPTION',
      message: expect.stringMatching(message),
    });
  });

  it('writes nothing where a segment is cut short, and never over a segment', async () => {
    const own = copy();
    const segment = edit(own('omaf.qp24.tile2.video.2.mp4'), (bytes) => bytes.subarray(0, -9));
    const error = await extractOmaf(own('omaf.mpd'), at('no.265')).catch((error) => error);
    expect(error).toBeInstanceOf(MezzanineError);
    expect(error).toMatchObject({ code: 'SOURCE_DAMAGED', message: expect.stringContaining('tile2.video.2.mp4') });
    expect(existsSync(at('no.265'))).toBe(false);
    await expect(extractOmaf(own('omaf.mpd'), segment)).rejects.toMatchObject({ code: 'OUTPUT_IS_INPUT' });
  });
});

describe('verify', () => {
  it('passes what the makers write', async () => {
    expect(await verifyOmaf(MPD)).toMatchObject({
      faults: [],
      notes: [],
      decoded: 1,
      pictures: 12,
      tiles: 4,
      codes: 24,
    });
    for (const path of [at('whole.mp4'), at('whole', 'whole.mpd'), at('grid.heic')])
      expect(await verifyOmaf(path)).toMatchObject({ ok: true, faults: [], notes: [], decoded: 1 });
  });

  it('passes several extractors, and finds one that is ranked the wrong way round', async () => {
    const { mpd } = await demoOmaf(at('5k'), { layout: '5k', tileSize: 128, guardBand: 2, ...SMALL, duration: 0.3 });
    editText(mpd, (text) => text.replace(/(quality_ranking="1"[^>]*centre_azimuth=")5898240/, '$1-5898240'));
    const { faults, notes, ...counts } = await verifyOmaf(mpd);
    expect(counts).toMatchObject({ ok: false, decoded: 4, tiles: 16, codes: 24 });
    expect(notes).toEqual([expect.stringContaining('64x64 show no codes')]);
    expect(faults.map(({ places, message }) => `${places}: ${message}`)).toEqual([
      'track 17: The MPD and the "srqr" box give different quality rankings.',
      'track 17: The MPD ranks a region best that is packed at a lower resolution.',
    ]);
  });

  it('finds an MPD that disagrees with the boxes and the codes', async () => {
    const mpd = editText(copy()('omaf.mpd'), (text) =>
      text
        .replace('projection_type="0"', 'projection_type="1"')
        .replace(' width="256"', ' width="512"')
        .replace(/hvc2\.\d/, 'hvc2.4')
        .replace(/quality_ranking="1"/, 'quality_ranking="9"')
        .replace('centre_azimuth="-5898240"', 'centre_azimuth="5898240"')
        .replace(/<EssentialProperty[^>]*rwpk[^>]*>/, ''),
    );
    expect(await faultsOf(mpd)).toEqual(
      saying(
        /MPD says cubemap/,
        /width as 512/,
        /codecs as/,
        /shows T1-E24, and is ranked below T1-E34/,
        /coverage that is elsewhere/,
        /Only the boxes say/,
      ),
    );
  });

  it('finds a packing that swaps two tiles', async () => {
    const path = edit(copy()('omaf.mp4'), (bytes) => {
      // Where each of the extractor's two regions starts in the projected picture.
      const left = bytes.lastIndexOf('rwpk') + 35;
      bytes.writeUInt32BE(128, left);
      bytes.writeUInt32BE(0, left + 26);
      return bytes;
    });
    expect(await faultsOf(path)).toEqual(
      saying(/SEI and the boxes give different packings/, /track 1, has a packing that puts it elsewhere/),
    );
  });

  it("finds a tile that holds another tile's pictures, though all signalling agrees", async () => {
    const own = copy();
    copyFileSync(own('omaf.qp24.tile2.video.2.mp4'), own('omaf.qp24.tile1.video.2.mp4'));
    edit(own('omaf.qp24.tile1.video.2.mp4'), (bytes) => (bytes.writeUInt32BE(1, bytes.indexOf('tfhd') + 8), bytes));
    expect(await faultsOf(own('omaf.mpd'))).toEqual([
      expect.stringMatching(/^tile-code, track 1 .*T2-E24.*frames 4-6/),
    ]);
  });

  it('finds a segment that is repeated, and one that is missing', async () => {
    const own = copy();
    copyFileSync(own('omaf.qp24.tile1.video.1.mp4'), own('omaf.qp24.tile1.video.2.mp4'));
    rmSync(own('omaf.qp34.tile2.video.2.mp4'));
    expect(await faultsOf(own('omaf.mpd'))).toEqual(
      saying(
        /^timing, track 1 .*jumps/,
        /number of another frame, in frames 4-6/,
        /^damaged, track 2 .*no such file/,
        /^damaged, track 3.*no sample at 0.300/,
      ),
    );
  });

  it('finds an extractor that copies from the wrong byte', async () => {
    const own = copy();
    edit(own('omaf.extractor.2.mp4'), (bytes) => (bytes[bytes.length - 5]++, bytes));
    expect(await faultsOf(own('omaf.mpd'))).toEqual(saying(/^(merging|decoding), track 3/));
  });

  it('finds an SEI that disagrees with the boxes', async () => {
    const boxes = { projection: 'equirectangular', stereo: 'top-bottom', rotation: { yaw: 10, pitch: 0, roll: 0 } };
    const sei = { projection: 'cubemap', stereo: 'side-by-side' };
    const faults = await faultsOf(writeDirectionVideo(at('sei.mp4'), boxes, { width: 64, height: 64, sei }));
    expect(faults).toEqual(saying(/SEI says cubemap/, /SEI says side-by-side/, /SEI says no rotation/));
  });

  it("finds the known faults of Nokia's files", async (context) => {
    const faults = await faultsOf(sharedFile(context, 'reference/omaf/nokia/vi/vi.mpd'));
    expect(faults).toEqual(saying(/MPD says top-bottom stereo/, /SEI cannot be read/));
  });

  it('stops when it is told to', async () => {
    const stop = new AbortController();
    await expect(verifyOmaf(MPD, { signal: stop.signal, onProgress: () => stop.abort() })).rejects.toMatchObject({
      code: 'ABORTED',
    });
  });

  it('knows OMAF from other files, and refuses those', async () => {
    const others = [at('plain.mp4'), at('still.png'), at('absent'), at()];
    expect(await Promise.all([MPD, MP4, at('whole.mp4'), at('grid.heic')].map(isOmaf))).toEqual([
      true,
      true,
      true,
      true,
    ]);
    expect(await Promise.all(others.map(isOmaf))).toEqual([false, false, false, false]);
    for (const path of others.slice(0, 2))
      await expect(verifyOmaf(path)).rejects.toMatchObject({ code: 'SOURCE_UNSUPPORTED' });
  });

  it.each([[['omaf', 'verify']], [['verify']]])('%j reports each file, and fails for one', async (command) => {
    const { status, stdout } = await cli([...command, at('whole.mp4'), at('absent.mpd'), '--json']);
    expect(JSON.parse(stdout)).toMatchObject([{ ok: true, kind: 'omaf' }, { error: { code: 'INPUT_UNREADABLE' } }]);
    expect(status).toBe(1);
  });
});

describe("the player's server", () => {
  async function serve(path) {
    const player = await playOmaf(path);
    onTestFinished(() => player.close());
    return (route, options = {}) =>
      new Promise((resolve, reject) => {
        const answered = async (response) =>
          resolve({ status: response.statusCode, body: Buffer.concat(await response.toArray()) });
        request(player.url, { path: route, ...options }, answered)
          .on('error', reject)
          .end();
      });
  }

  it("gives the content's own files, and nothing else", async () => {
    const own = copy();
    rmSync(own('omaf.extractor.2.mp4'));
    symlinkSync(at('plain.mp4'), own('omaf.extractor.2.mp4'));
    const get = await serve(own('omaf.mpd'));
    const part = await get('/content/omaf.extractor.1.mp4', { headers: { Range: 'bytes=4-11' } });
    expect(part).toEqual({ status: 206, body: readFileSync(own('omaf.extractor.1.mp4')).subarray(4, 12) });
    expect((await get('/content/omaf.mpd', { headers: { Range: 'bytes=999999-' } })).status).toBe(416);
    const closed = [
      'omaf.mp4',
      'omaf.extractor.2.mp4',
      '../plain.mp4',
      '..%2Fplain.mp4',
      '',
      '%',
      '%00',
      '../player/../../package.json',
    ];
    for (const name of closed) expect((await get(`/content/${name}`)).status, name).toBe(404);
    expect((await get('/', { headers: { Host: 'example.test' } })).status).toBe(403);
    expect((await get('/', { method: 'PUT' })).status).toBe(405);
  });

  it('keeps a name as text', async () => {
    const name = `a "b" <i>&#%é'.mp4`;
    copyFileSync(MP4, at(name));
    const get = await serve(at(name));
    const [, route] = /data-content="([^"<&]*)"/.exec((await get('/')).body.toString());
    expect((await get(route)).body).toEqual(readFileSync(MP4));
  });

  it.each([
    ['../equal/', /only its own folder/],
    ['https://example.test/', /only local files/],
  ])('refuses an MPD whose segments are at %s', async (base, message) => {
    const mpd = editText(copy()('omaf.mpd'), (text) => text.replace('<Period', `<BaseURL>${base}</BaseURL><Period`));
    await expect(playOmaf(mpd)).rejects.toThrow(message);
  });

  it('prints its address, refuses a port that is taken, and ends on a signal', async () => {
    const { child, printed, done } = startCli(['omaf', 'play', MPD, '--json']);
    onTestFinished(() => void child.kill());
    await expect.poll(() => printed.stdout, { timeout: 120_000 }).toContain('}');
    const { hostname, port, href } = new URL(JSON.parse(printed.stdout).url);
    expect([hostname, (await fetch(href)).status]).toEqual(['127.0.0.1', 200]);
    await expect(playOmaf(MPD, { port: Number(port) })).rejects.toThrow(/Cannot listen/);
    child.kill('SIGINT');
    expect((await done).status).toBe(0);
  });
});

describe('damaged content', () => {
  /** All that `verify`, `extract` and the player read, but for decoding. */
  async function readAll(files, url) {
    const open = async (name) => {
      if (!files.has(name)) throw new FormatError('SOURCE_DAMAGED', 'No such file.');
      return memorySource(files.get(name));
    };
    const content = await openContent({ open, decodeText: (bytes) => new TextDecoder().decode(bytes) }, url);
    const [findings, streams] = [new Findings(), new Map()];
    await initialViewOf(content);
    for (const { parts } of content.images)
      for (const part of parts) pictureFormatOf([...part.video.nalUnits, ...(await part.units())]);
    for (const listed of content.tracks) {
      const track = await listed.open();
      await checkTiming(listed, track, () => undefined);
      if (track.header.handler !== 'vide') continue;
      const tiles = await chooseTiles(listed);
      const first = await firstPicture(track, tiles);
      const format = pictureFormatOf(startingUnits(track, first));
      const isMapped = checkSignalling(listed, track, format, startingUnits(track, first), findings);
      streams.set(listed, { listed, track, format, isMapped });
      checkMpd(listed, track, () => undefined);
      for (const [index, place] of (await tilePlaces(track, first, tiles)).entries())
        if (place && isMapped && streams.has(tiles[index]))
          checkPlace(streams.get(listed), streams.get(tiles[index]), place, findings);
      for (const index of track.segments.keys())
        for await (const picture of codedPictures(track, index, tiles)) annexBOf(track, picture);
    }
  }

  function damage(bytes, random) {
    const place = random(Math.min(bytes.length, 4000) - 4);
    if (random(10) === 0) return bytes.subarray(0, random(bytes.length));
    if (bytes[0] === '<'.charCodeAt(0)) {
      const values = ['', '0', '-1', '1e9', '99999999999999999999', 'PT9999999H', '$Time$', '1,1 1 1', '3', '%', '<'];
      const target = random(bytes.toString().split('="').length);
      let count = 0;
      return Buffer.from(
        bytes
          .toString()
          .replace(/="[^"]*"/g, (old) => (count++ === target ? `="${values[random(values.length)]}"` : old)),
      );
    }
    const changed = Buffer.from(bytes);
    if (random(2) === 0) changed[place] ^= 1 << random(8);
    else changed.writeUInt32BE([0, 1, 7, 0xffff, 0x7fff_ffff, 0xffff_ffff][random(6)], place);
    return changed;
  }

  it.each([['equal/omaf.mp4'], ['equal/omaf.mpd'], ['grid.heic'], ['whole.mp4']])(
    '%s is read, or refused with a reason',
    async (name) => {
      const paths = [
        at(name),
        ...(name.endsWith('.mpd') ? readdirSync(at('equal')).filter((one) => /\.(init|\d)\.mp4$/.test(one)) : []).map(
          (one) => at('equal', one),
        ),
      ];
      const whole = new Map(paths.map((path) => [pathToFileURL(path).href, readFileSync(path)]));
      const urls = [...whole.keys()];
      await readAll(whole, urls[0]);
      let seed = Number(process.env.FUZZ_SEED ?? 16);
      const random = (below) => (seed = (seed * 48_271) % 0x7fff_ffff) % below;
      const rounds = Number(process.env.FUZZ_ROUNDS ?? 200);
      let refused = 0;
      for (let round = 0; round < rounds; round++) {
        const url = urls[random(2) * random(urls.length)];
        await readAll(new Map(whole).set(url, damage(whole.get(url), random)), urls[0]).catch((error) => {
          if (!(error instanceof FormatError)) throw new Error(`Round ${round}, in ${url}`, { cause: error });
          refused++;
        });
      }
      expect(refused).toBeGreaterThan(rounds / 10);
    },
  );

  it.each([
    [
      'too many segments',
      (text) => text.replaceAll(/"PT[^"]*"/g, '"PT9000H"').replaceAll(/ r="\d+"/g, ' r="-1"'),
      'LIMIT_EXCEEDED',
    ],
    ['too many bytes', (text) => text + ' '.repeat(2 ** 24), 'LIMIT_EXCEEDED'],
    ['entities', (text) => text.replace('<MPD', '<!DOCTYPE MPD [<!ENTITY a "b">]><MPD'), 'SOURCE_UNSUPPORTED'],
    ['no end', (text) => text.slice(0, 900), 'SOURCE_DAMAGED'],
  ])('an MPD with %s is refused by name', async (_, change, code) => {
    const mpd = editText(copy()('omaf.mpd'), change);
    for (const job of [verifyOmaf, playOmaf, (path) => extractOmaf(path, at('no.265'))])
      await expect(job(mpd)).rejects.toMatchObject({ code, message: expect.stringContaining(mpd) });
  });
});
