import { spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, relative } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { verifyMpd, writeNoise } from 'wave-mezzanine';
import { makeVectors } from 'wave-mezzanine/vectors';
import { parseWithMp4box, traceHeaders } from './support/bitstream.ts';
import { decodeSound, probe } from './support/ffmpeg.ts';
import { readJson, scratchFolder, skipWithNotice } from './support/files.ts';
import { joinedBytes, makeMezzanine, mpdsOf, segmentNames, writeJoined, writeMatrix } from './support/vectors.ts';

const at = scratchFolder();
const hevc = (brand, prefix, more) => ({
  wave_profile: brand,
  'sample entry': 'hvc1',
  'pic timing': 'FALSE',
  'VUI timing': 'TRUE',
  mezzanine_prefix_25HZ: prefix,
  ...more,
});
const IN_BAND = {
  'sample entry': 'hev1',
  'pic timing': 'TRUE',
  'VUI timing': 'FALSE',
  frag_type: 'every_frame',
  cmaf_profile: 'cmfc',
};
const SQUEEZED = {
  'mezzanine radius': 'H1_960x540',
  resolution: '720x540',
  sar: '4/3',
  bitrate: 4000,
  'pic timing': 'TRUE',
};
const AUDIO = { wave_profile: 'caac', 'CMAF frag dur': 2, bitrate: 128, duration: 2.5 };
const ROWS = {
  1: {},
  '1_cbcs': {},
  '1_enc': {},
  2: {
    'pic timing': 'FALSE',
    'VUI timing': 'TRUE',
    'sample entry': 'avc3',
    frag_type: 'pframes',
    cmaf_profile: 'cmfc',
  },
  3: { 'VUI timing': 'TRUE', 'sample entry': 'avc1+3', frag_type: 'every_frame', wave_profile: 'chdf' },
  4: { framerate: 0.25 },
  5: hevc('chh1', '', SQUEEZED),
  '5_cbcs': hevc('chh1', '', SQUEEZED),
  6: hevc('cud1', 'wide_'),
  7: hevc('clg1', 'hlg_'),
  8: hevc('clg1', 'hlg_', { ...IN_BAND, 'HLG SEI': 'FALSE' }),
  9: hevc('chd1', 'pq_'),
  audio: AUDIO,
  at2: { ...AUDIO, 'edit list': 'FALSE', 'trun version': 1, chunks: 4, cenc: 'TRUE' },
};
const LICENCE = `© <Someone> & "others"; $(no) 'shell'`;
let mpds;

function editJson(path, change) {
  const json = readJson(path);
  change(json.Mezzanine);
  writeFileSync(path, JSON.stringify(json));
}

beforeAll(async () => {
  mkdirSync(at('in'));
  for (const name of ['A1_480x270@25', 'A1_480x270@12.5', 'H1_960x540@25'])
    await makeMezzanine(at('in', `croatia_${name}_0.8.mp4`));
  for (const [prefix, transfer] of Object.entries({ wide: 'bt2020-10', hlg: 'arib-std-b67', pq: 'smpte2084' }))
    await makeMezzanine(at('in', `${prefix}_A1_480x270@25_0.8.mp4`), transfer);
  await writeNoise(at('in', 'PN01.wav'), { seed: 'PN01', duration: 2 });
  editJson(at('in', 'croatia_A1_480x270@25_0.8.json'), (json) =>
    Object.assign(json, { license: LICENCE, creation_date: '2023-02-13' }),
  );
  const light = {
    mastering_display: 'G(13250,34500)B(7500,3000)R(34000,16000)WP(15635,16450)L(10000000,1)',
    max_cll_fall: '1000,400',
  };
  editJson(at('in', 'pq_A1_480x270@25_0.8.json'), ({ properties }) => Object.assign(properties, light));
  const options = {
    families: [25],
    date: '2025-01-15',
    switchingSets: { mine: [1, 4] },
    baseUrl: 'https://vectors.example/',
  };
  mpds = mpdsOf(await makeVectors(writeMatrix(at('matrix.csv'), ROWS), at('in'), at('out'), options));
}, 600_000);

const text = (id) => readFileSync(mpds[id], 'utf8');
const joined = (id) => writeJoined(mpds[id], at(`${id}.mp4`));
const traces = {};
const trace = (id) => (traces[id] ??= traceHeaders(joined(id)));

function boxes(id) {
  const file = parseWithMp4box(joinedBytes(mpds[id]));
  const [trak] = file.moov.traks;
  const [entry] = trak.mdia.minf.stbl.stsd.entries;
  return {
    file,
    trak,
    entry,
    trafs: file.moofs.map(({ trafs }) => trafs[0]),
    samples: file.getTrackSamplesInfo(1),
    codec: file.getInfo().tracks[0].codec,
  };
}

describe('mp4box finds', () => {
  it.each([
    [1, 'cmf2 cfhd', 'avc1.640028', 2, [16, 4]],
    [2, 'cmfc cfhd', 'avc3.640028', 0, [3, 3, 3, 3, 3, 1, 3, 1]],
    [3, 'cmf2 chdf', 'avc3.64002A', 2, Array(20).fill(1)],
    [5, 'cmf2 chh1', 'hvc1.2.4.L123.90', 3, [16, 4]],
    [6, 'cmf2 cud1', 'hvc1.2.4.L153.90', 3, [16, 4]],
    [8, 'cmfc clg1', 'hev1.2.4.L153.90', 0, Array(20).fill(1)],
    [9, 'cmf2 chd1', 'hvc1.2.4.L153.90', 3, [16, 4]],
  ])('in row %s the brands %s, %s, %i parameter sets, and its fragments', (id, brands, codecs, sets, fragments) => {
    const { file, trak, entry, trafs, samples, codec } = boxes(id);
    expect(file.ftyp.compatible_brands).toEqual(['iso6', ...brands.split(' ')]);
    expect(codec.toLowerCase()).toBe(codecs.toLowerCase());
    expect(text(id)).toMatch(
      new RegExp(`containerProfiles="${brands}"[^]*mimeType="video/mp4" codecs="${codecs}".* frameRate="25"`),
    );
    const held = entry.avcC
      ? [...entry.avcC.SPS, ...entry.avcC.PPS]
      : entry.hvcC.nalu_arrays.filter(({ nalu_type }) => nalu_type < 35);
    expect(held).toHaveLength(sets);
    expect(trafs.map(({ truns }) => truns[0].sample_count)).toEqual(fragments);
    // Under cmf2 a fragment states its description index, duration and flags. Under cmfc, trex does.
    expect(new Set(trafs.map(({ tfhd, truns }) => `${tfhd.flags} ${truns[0].version}`))).toEqual(
      new Set([`${brands.startsWith('cmf2') ? 0x2002a : 0x20000} 1`]),
    );
    expect([trak.edts, trak.mdia.mdhd.timescale]).toEqual([undefined, 12_800]);
    expect(samples.map(({ cts }) => cts).sort((a, b) => a - b)).toEqual(samples.map((_, index) => 512 * index));
    expect(samples.filter(({ is_sync }) => is_sync).map(({ dts, cts }) => [dts, cts])).toEqual([
      [0, 0],
      [8192, 8192],
    ]);
  });

  it('two B-frames, but none below 14 fps or in chunks of one frame', () => {
    const order = (id) =>
      boxes(id)
        .samples.slice(0, 7)
        .map(({ cts, duration }) => cts / duration);
    expect(order(1).filter((_, index) => index % 3 === 1)).toEqual([3, 6]);
    for (const id of [3, 4, 8]) expect(order(id)).toEqual([0, 1, 2, 3, 4, 5, 6]);
  });

  it('the pixel aspect ratio, the colours and the light levels', () => {
    const { entry, trak } = boxes(5);
    expect([entry.width, trak.tkhd.width / 65_536]).toEqual([720, 960]);
    expect(entry.pasp).toMatchObject({ hSpacing: 4, vSpacing: 3 });
    expect(text(5)).toMatch(/par="16:9"[^]*width="720" height="540" frameRate="25" sar="4:3"/);
    expect(boxes(9).entry).toMatchObject({
      colr: { colour_primaries: 9, transfer_characteristics: 16, matrix_coefficients: 9 },
      clli: { max_content_light_level: 1000, max_pic_average_light_level: 400 },
      mdcv: { max_display_mastering_luminance: 10_000_000 },
    });
  });

  it('files of five fragments in the chunked vector, which the MPD counts', () => {
    expect(segmentNames(mpds.chunked)).toEqual(['0_1.m4s', '0_2.m4s', '8192_1.m4s']);
    const types = (name) =>
      readFileSync(join(dirname(mpds.chunked), '1', name), 'latin1').match(/stypmsdh\0{4}msdhmsixdums|moof/g);
    expect(segmentNames(mpds.chunked).map((name) => types(name).length)).toEqual([6, 2, 3]);
    expect(text('chunked')).toMatch(/\$Time\$_\$SubNumber\$[^]*<S t="0" d="8192" k="2"\/>\s*<S d="2048" k="1"\/>/);
    expect(boxes('chunked').trafs).toHaveLength(8);
  });

  it('AAC in segments of 93 frames, with and without its options', () => {
    const [plain, varied] = [boxes('audio'), boxes('at2')];
    expect([plain.codec, plain.trak.edts.elst.entries[0].media_time, varied.trak.edts]).toEqual([
      'mp4a.40.2',
      1024,
      undefined,
    ]);
    const runs = ({ trafs }) => trafs.map(({ truns: [run] }) => `${run.sample_count} v${run.version}`).join();
    expect([runs(plain), runs(varied)]).toEqual(['93 v0,26 v0', '24 v1,24 v1,24 v1,21 v1,24 v1,2 v1']);
    expect(plain.samples.reduce((sum, { duration }) => sum + duration, 0)).toBe(1024 + 2.5 * 48_000);
  });
});

describe('trace_headers finds', () => {
  const seiTypes = (id) =>
    trace(id)
      .values('last_payload_type_byte')
      .sort((a, b) => a - b);

  it.each([
    [1, 0, 1, [1], false],
    [2, 1, 0, [], true],
    [3, 1, 1, [0, 1], true],
  ])('in AVC row %s VUI timing %i, HRD %i and SEI %j', (id, timing, hrd, sei, inBand) => {
    const { values, packets } = trace(id);
    expect([values('timing_info_present_flag'), values('nal_hrd_parameters_present_flag'), seiTypes(id)]).toEqual([
      [timing],
      [hrd],
      sei,
    ]);
    expect(values('time_scale').map((scale) => scale / values('num_units_in_tick')[0])).toEqual(timing ? [50] : []);
    expect(packets.flatMap((fields, index) => (values('nal_unit_type', fields).includes(7) ? [index] : []))).toEqual(
      inBand ? [0, 16] : [],
    );
    expect(
      ['colour_primaries', 'transfer_characteristics', 'matrix_coefficients'].flatMap((name) => values(name)),
    ).toEqual([1, 1, 1]);
  });

  it.each([
    [5, 1, [1, 1, 1], [0, 1]],
    [6, 1, [9, 14, 9], []],
    [7, 1, [9, 14, 9], [147]],
    [8, 0, [9, 18, 9], [1]],
    [9, 1, [9, 16, 9], [137, 144]],
  ])('in HEVC row %s VUI timing %i, the colours %j and SEI %j', (id, timing, colours, sei) => {
    const { values, packets } = trace(id);
    expect([
      values('vui_timing_info_present_flag'),
      values('bit_depth_luma_minus8'),
      values('general_tier_flag'),
    ]).toEqual([[timing], [2], [0]]);
    expect(
      ['colour_primaries', 'transfer_characteristics', 'matrix_coefficients'].flatMap((name) => values(name)),
    ).toEqual(colours);
    expect(seiTypes(id).filter((type) => type !== 129)).toEqual(sei);
    expect(packets.filter((fields) => values('nal_unit_type', fields).includes(33))).toHaveLength(id === 8 ? 2 : 0);
    expect(packets.filter((fields) => values('last_payload_type_byte', fields).includes(1))).toHaveLength(
      sei.includes(1) ? 20 : 0,
    );
    const stated = [...text(id).matchAll(/EssentialProperty.*value="(\d+)"/g)].map(([, value]) => Number(value));
    expect(stated).toEqual(id === 5 ? [] : colours);
    expect(/SupplementalProperty.*TransferCharacteristics" value="18"/.test(text(id))).toBe(id === 7);
  });

  it('the pixel aspect ratio', () => {
    expect([trace(5).values('aspect_ratio_idc'), trace(1).values('aspect_ratio_idc')]).toEqual([[14], [1]]);
  });
});

it('FFmpeg decodes HLG and HDR10 as such', () => {
  const frame = (id) => probe(joined(id), '-show_frames', '-read_intervals', '%+#1').frames[0];
  expect(frame(7).color_transfer).toBe('arib-std-b67');
  expect(Object.assign({}, ...frame(9).side_data_list)).toMatchObject({
    green_x: '13250/50000',
    red_y: '16000/50000',
    min_luminance: '1/10000',
    max_content: 1000,
    max_average: 400,
  });
});

it('the sound is the noise, looped, and starts on its first sample', () => {
  const [[heard], [noise]] = [decodeSound(joined('audio')), decodeSound(at('in', 'PN01.wav'))];
  // FFmpeg's versions differ in whether they apply the edit list of a fragmented file.
  const start = heard.length > 2.5 * 48_000 + 1024 ? 1024 : 0;
  let [error, power] = [0, 0];
  for (let n = 0; n < 2.5 * 48_000; n++)
    [error, power] = [error + (heard[start + n] - noise[n % noise.length]) ** 2, power + noise[n % noise.length] ** 2];
  expect(error / power).toBeLessThan(0.05);
  expect(text('audio')).toMatch(
    /mediaPresentationDuration="PT0H0M2.500S" maxSegmentDuration="PT0H0M1.984S"[^]*<Source>PN01_/,
  );
});

describe('Shaka Packager', () => {
  const [KID, KEY, IV] = [
    '279926496a7f5d25da69f2b3b2799a7f',
    '00112233445566778899aabbccddeeff',
    '0a610676cb88f302d10ac8bc66e039ed',
  ];

  function samplesOf(bytes) {
    return parseWithMp4box(bytes)
      .getTrackSamplesInfo(1)
      .map(({ offset, size }) => bytes.toString('hex', offset, offset + size));
  }

  function packaged(id, ...flags) {
    const program = createRequire(import.meta.url).resolve('shaka-packager/index.js');
    const streams = `in=${relative(at(), joined(id))},stream=0,output=shaka.mp4`;
    const { status, stderr } = spawnSync(
      process.execPath,
      [program, streams, '--keys', `key_id=${KID}:key=${KEY}`, ...flags],
      { cwd: at() },
    );
    expect(status, `${stderr}`).toBe(0);
    return samplesOf(readFileSync(at('shaka.mp4')));
  }

  it.each([
    ['1_enc', 1],
    ['1_cbcs', 1],
    ['5_cbcs', 5],
  ])('decrypts %s to the samples of %s', (id, clear) => {
    const expected = samplesOf(joinedBytes(mpds[clear]));
    expect(samplesOf(joinedBytes(mpds[id]))[0]).not.toBe(expected[0]);
    expect(packaged(id, '--enable_raw_key_decryption')).toEqual(expected);
  });

  it.each([1, 5])('encrypts row %s under cbcs to the very same bytes', (id) => {
    const theirs = packaged(
      id,
      '--enable_raw_key_encryption',
      '--protection_scheme',
      'cbcs',
      '--iv',
      IV,
      '--clear_lead',
      '0',
    );
    expect(theirs).toEqual(samplesOf(joinedBytes(mpds[`${id}_cbcs`])));
  });

  it("and mp4box find WAVE's key ID, first IV and system", () => {
    const { entry, file } = boxes('1_enc');
    expect(entry.sinf.schi.tenc).toMatchObject({ default_KID: KID, default_Per_Sample_IV_Size: 16 });
    expect(file.moov.psshs[0]).toMatchObject({ system_id: '1077efecc0b24d02ace33c1e52e2fb4b', kid: [KID] });
    const bytes = joinedBytes(mpds['1_enc']);
    const ivAt = file.moofs[0].start + file.moofs[0].trafs[0].saio.offset[0];
    expect(bytes.toString('hex', ivAt, ivAt + 16)).toBe(IV);
    expect(bytes.includes(Buffer.from(/<cenc:pssh>(.*)</.exec(text('1_enc'))[1], 'base64'))).toBe(true);
  });
});

describe('what is published', () => {
  it("has WAVE's title, source and licence, and its durations on the line of <MPD", () => {
    expect(text(1)).toMatch(/<MPD .*mediaPresentationDuration="PT0H0M0.800S" maxSegmentDuration="PT0H0M0.640S"/);
    expect(text(1)).toContain('<Title>Croatia, 480x270, 25fps, cfhd, Test Vector 1</Title>');
    expect(text(1)).toContain('<Source>croatia_A1_480x270@25_0.8 version 4 (2023-02-13)</Source>');
    expect(text(1)).toContain(`<Copyright>© &lt;Someone&gt; &amp; "others"; $(no) 'shell'</Copyright>`);
  });

  it('is in database.json', () => {
    const database = readJson(at('out', 'database.json'));
    expect(Object.keys(database).sort().join()).toBe('CAAC,CBCS,CENC,CFHD,CHD1,CHDF,CHH1,CLG1,CUD1,chunked');
    const folder = 'cfhd_sets/12.5_25_50/t1-cenc/2025-01-15/';
    expect(database.CENC[folder]).toEqual({
      source: 'croatia_A1_480x270@25_0.8 version 4 (2023-02-13)',
      representations: [
        { resolution: '480x270', framerate: 25, bitrate: 1500, input: 'croatia_A1_480x270@25_0.8.mp4' },
      ],
      ...{
        segmentDuration: '16/25',
        fragmentType: 'duration',
        hasSEI: true,
        hasVUITiming: false,
        visualSampleEntry: 'avc1',
      },
      mpdPath: `https://vectors.example/${folder}stream.mpd`,
      zipPath: `https://vectors.example/${folder}t1-cenc.zip`,
    });
    expect(database.CAAC['caac_sets/aac_lc/at1/2025-01-15/']).toMatchObject({
      segmentDuration: '1.984',
      trunVersion: 'v0',
      editList: 'With',
    });
  });

  it('has a switching set whose zip file verifies where it is unpacked', async (context) => {
    const { error, status } = spawnSync('unzip', ['-q', join(dirname(mpds.mine), 'mine.zip'), '-d', at('unpacked')]);
    if (error) skipWithNotice(context, 'unzip is not installed');
    expect(status).toBe(0);
    const reports = await verifyMpd(at('unpacked', relative(at('out'), mpds.mine)), { root: at('unpacked') });
    expect(reports.map(({ representation, ok, frames }) => [representation, ok, frames.seen])).toEqual([
      ['../../../../cfhd_sets/12.5_25_50/t1/2025-01-15/1', true, 20],
      ['../../../../cfhd_sets/12.5_25_50/t4/2025-01-15/1', true, 10],
    ]);
  });
});
