import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { beforeAll, describe, expect, it } from 'vitest';
import * as iso from '../dist/isobmff/index.js';
import { filesUnder } from '../scripts/project.js';
import { parseWithMp4box, traceHeaders } from './support/bitstream.ts';
import { ffmpeg } from './support/ffmpeg.ts';
import { ROOT, scratchFolder } from './support/files.ts';

const at = scratchFolder();
const FILES = {
  'avc.mp4': [
    '-c:v',
    'libx264',
    '-b:v',
    '200k',
    '-x264-params',
    'nal-hrd=vbr:vbv-maxrate=300:vbv-bufsize=600:keyint=8:slices=2:cqm=jvt',
  ],
  'fields.mp4': ['-c:v', 'libx264', '-x264-params', 'interlaced=1:cabac=0', '-movflags', 'frag_keyframe', '-g', 5],
  'hevc.mp4': [
    ...['-c:v', 'libx265', '-b:v', '200k', '-pix_fmt', 'yuv420p10le', '-movflags', 'frag_keyframe+empty_moov'],
    ...[
      '-x265-params',
      'log-level=none:hrd=1:vbv-maxrate=300:vbv-bufsize=600:keyint=8:ctu=16:weightb=1:scaling-list=default',
    ],
  ],
};
const bytesOf = (name) => new Uint8Array(readFileSync(at(name)));

beforeAll(() => {
  for (const [name, args] of Object.entries(FILES))
    ffmpeg`-f lavfi -i testsrc2=s=130x100:r=25:d=0.6,fade=in:0:12 -f lavfi -i sine=d=0.6 -c:a aac ${args} ${at(name)}`;
});

async function open(bytes) {
  const source = iso.memorySource(bytes);
  const movie = await iso.readMovie(source);
  const tracks = [];
  for (const track of movie.tracks) {
    const samples = [];
    for await (const sample of iso.readSamples(source, movie, track))
      samples.push({ ...sample, data: await iso.readRange(source, sample) });
    tracks.push({ ...track, ...iso.describeSampleEntry(track.sampleEntries[0], track.handler), samples });
  }
  return tracks;
}

const slicesOf = ({ video }, { data }) =>
  iso.unitsOfKind(video.codec, iso.splitSample(data, video.lengthSize), 'slice');

describe.each(Object.keys(FILES))('%s', (name) => {
  it('has the samples and the codecs that mp4box finds', async () => {
    const theirs = parseWithMp4box(bytesOf(name));
    const tracks = await open(bytesOf(name));
    expect(tracks.map(({ codecs }) => codecs.toLowerCase())).toEqual(
      theirs.getInfo().tracks.map(({ codec }) => codec.toLowerCase()),
    );
    for (const { id, samples } of tracks) {
      expect(samples.map((one) => [one.position, one.size, one.decodeTime, one.compositionOffset, one.isSync])).toEqual(
        theirs.getTrackSamplesInfo(id).map((one) => [one.offset, one.size, one.dts, one.cts - one.dts, one.is_sync]),
      );
    }
  });

  it('decodes alike after both tracks are written as fragments', async () => {
    const tracks = await open(bytesOf(name));
    const headers = tracks.map(({ id, handler, timescale, sampleEntries }) => ({
      id,
      handler,
      timescale,
      sampleEntry: sampleEntries[0],
    }));
    const part = (from, to) =>
      tracks.map(({ id, samples }) => ({
        trackId: id,
        decodeTime: samples[from].decodeTime,
        samples: samples.slice(from, to),
      }));
    const init = iso.writeInit({ brands: { major: 'iso6', compatible: [] }, tracks: headers });
    writeFileSync(
      at('again.mp4'),
      iso.concatBytes([init, iso.writeFragment(1, part(0, 9)), iso.writeFragment(2, part(9))]),
    );
    const decoded = (path) =>
      `${ffmpeg`-ignore_editlist 1 -i ${path} -map 0:v -f framemd5 -`}`
        .match(/\w{32}$/gm)
        .filter((sum, i, all) => sum !== all[i - 1]);
    const sound = (path) => `${ffmpeg`-i ${path} -map 0:a -c copy -f md5 -`}`;
    expect(decoded(at('again.mp4'))).toEqual(decoded(at(name)));
    expect(sound(at('again.mp4'))).toBe(sound(at(name)));
  });

  it('has parameter sets and a record that are written back bit for bit', async () => {
    const [{ video, boxes }] = await open(bytesOf(name));
    const { codec, nalUnits } = video;
    const definitions =
      codec === 'avc' ? { sps: iso.avcSps, pps: iso.avcPps } : { vps: iso.hevcVps, sps: iso.hevcSps, pps: iso.hevcPps };
    for (const [kind, { read, write }] of Object.entries(definitions)) {
      const [nal] = iso.unitsOfKind(codec, nalUnits, kind);
      expect(write(read(nal))).toEqual(nal);
    }
    const sps = definitions.sps.read(iso.unitsOfKind(codec, nalUnits, 'sps')[0]);
    expect((codec === 'avc' ? iso.avcPictureSize : iso.hevcPictureSize)(sps)).toEqual({ width: 130, height: 100 });
    expect(sps.vui.timing.timeScale).toBe(
      traceHeaders(at(name)).values(codec === 'avc' ? 'time_scale' : 'vui_time_scale')[0],
    );
    const record = codec === 'avc' ? iso.avcC : iso.hvcC;
    expect(record.make(record.get(boxes))).toEqual(iso.boxesOfType(boxes, record.type)[0]);
  });

  it('has slice headers that end where trace_headers says', async () => {
    const [track] = await open(bytesOf(name));
    const sets = iso.parameterSets(track.video.codec, track.video.nalUnits);
    const ours = track.samples
      .map((sample) => slicesOf(track, sample).at(-1))
      .map((nal) => iso.unescapeNal(nal.subarray(0, sets.sliceHeaderSize(nal))).length);
    expect(ours).toEqual(traceHeaders(at(name)).packets.map((fields) => Math.ceil(fields.at(-1).end / 8)));
  });

  it('is read, or refused in so many words, however it is damaged', async () => {
    const whole = bytesOf(name);
    const text = Buffer.from(whole).toString('latin1');
    const starts = [...text.matchAll(/moov|stsd|avcC|hvcC|stts|stsz|esds|moof|trun|mdat/g)].map(
      ({ index }) => index - 4,
    );
    const change = fc.tuple(fc.constantFrom(...starts), fc.nat(120), fc.oneof(fc.constantFrom(0, 1, 255), fc.nat(255)));
    let refused = 0;
    await fc.assert(
      fc.asyncProperty(
        fc.array(change, { minLength: 1, maxLength: 4 }),
        fc.option(fc.nat(whole.length), { freq: 2 }),
        async (changes, cut) => {
          const bytes = whole.slice(0, cut !== null && cut % 4 === 0 ? cut : undefined);
          for (const [start, offset, byte] of changes) bytes[start + offset] = byte;
          try {
            for (const track of (await open(bytes)).filter(({ video }) => video)) {
              const sets = iso.parameterSets(track.video.codec, track.video.nalUnits);
              for (const sample of track.samples) slicesOf(track, sample).forEach(sets.sliceHeaderSize);
            }
          } catch (error) {
            if (!(error instanceof iso.FormatError)) throw error;
            refused++;
          }
        },
      ),
      { seed: 15, numRuns: 400 },
    );
    expect(refused).toBeGreaterThan(100);
  });
});

it('writes an HEVC slice header back bit for bit', async () => {
  const [track] = await open(bytesOf('hevc.mp4'));
  const unit = (kind) => iso.unitsOfKind('hevc', track.video.nalUnits, kind)[0];
  const setsOf = () => ({ sps: iso.hevcSps.read(unit('sps')), pps: iso.hevcPps.read(unit('pps')) });
  const slices = track.samples.flatMap((sample) => slicesOf(track, sample));
  expect(slices).toHaveLength(15);
  for (const nal of slices) {
    const { header, size } = iso.readHevcSliceHeader(nal, setsOf);
    expect(iso.writeHevcSliceHeader(header, setsOf)).toEqual(nal.subarray(0, size));
  }
});

it("takes a box of another package's, and keeps one that nobody knows", () => {
  const mine = iso.defineFullBox('mine', (f) => {
    if (f.flag('wide')) f.int('angle', 15);
    else f.reserved(7);
  });
  const unknown = { type: 'what', body: Uint8Array.of(1, 2, 3) };
  const entry = iso.visualSampleEntry.make(
    { width: 2, height: 2, boxes: [unknown, iso.container('hold', mine.make({ wide: true, angle: -2 }))] },
    'resv',
  );
  const { boxes } = iso.visualSampleEntry.read(iso.readBoxes(iso.writeBoxes([entry]))[0]);
  expect(boxes[0]).toEqual(unknown);
  expect(iso.toHex(boxes[1].body)).toBe('0000000e6d696e6500000000fffe');
  expect(mine.get(iso.boxesIn(boxes, 'hold'))).toMatchObject({ wide: true, angle: -2 });
});

it('refuses a box that is too large before reading it', async () => {
  const source = { size: 2 ** 40, read: async () => iso.boxHeader('moov', 2 ** 39) };
  await expect(iso.readMovie(source)).rejects.toMatchObject({ name: 'MezzanineError', code: 'LIMIT_EXCEEDED' });
});

it('needs nothing that a browser lacks', () => {
  const code = filesUnder(join(ROOT, 'dist', 'isobmff'))
    .filter((path) => path.endsWith('.js'))
    .map((path) => readFileSync(path, 'utf8'))
    .join('\n');
  expect(
    code.match(/from '(?!\.\/|\.\.\/(?:errors|bits|boxes|mp4|mpd|video)\b)[^']*'|\bBuffer\b|\bprocess\./g),
  ).toBeNull();
});
