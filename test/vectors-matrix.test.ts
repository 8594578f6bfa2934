import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { listVectors, makeVectors } from 'wave-mezzanine/vectors';
import { cli } from './support/cli.ts';
import { scratchFolder, sharedFile } from './support/files.ts';
import { writeMatrix } from './support/vectors.ts';

const at = scratchFolder();
const list = (rows, options) => listVectors(writeMatrix(at('matrix.csv'), rows), options);
const folders = async (rows, options) => (await list(rows, { families: [25], ...options })).map(({ folder }) => folder);

describe("WAVE's matrices", () => {
  it('name the mezzanines and the folders that WAVE has published', async (context) => {
    const reference = sharedFile(context, 'reference', 'vectors');
    const matrices = readdirSync(join(reference, 'matrices')).map((name) => join(reference, 'matrices', name));
    const vectors = (await Promise.all(matrices.map((path) => listVectors(path)))).flat();
    const published = readFileSync(join(reference, 'mezzanine-inputs.txt'), 'utf8').split('\n');
    const known = [...published, ...published.map((name) => name.replace(/_[\d.]+\.mp4$/, '_*.mp4'))];
    // WAVE has published no long vector at the fractional rate.
    expect(vectors.flatMap(({ inputs }) => inputs).filter((name) => !known.includes(name))).toEqual([
      'tos_LD1_1920x1080@29.97_7200.mp4',
    ]);
    const database = JSON.parse(readFileSync(join(reference, 'database-sample.json'), 'utf8'));
    const theirs = Object.values(database)
      .flatMap(Object.keys)
      .map((folder) => folder.split('/').slice(0, 3).join('/'));
    // No matrix has the rows of these two.
    expect(theirs.filter((folder) => !vectors.some((vector) => vector.folder === folder))).toEqual([
      'cfhd_sets/12.5_25_50/t1-cenc',
      'cfhd_sets/12.5_25_50/splice_main',
    ]);
    expect(vectors.filter(({ unsupported }) => unsupported)).toHaveLength(6);
  });
});

describe('a matrix', () => {
  it('gives a vector for each family, and splices only in the 25 family', async () => {
    const vectors = await list({
      34: { framerate: 0.25, 'CMAF frag dur': 2, duration: '30.0' },
      '1_splice_ad_enc': { 'CMAF frag dur': 1.92 },
    });
    expect(vectors.map(({ folder, inputs }) => `${folder} ${inputs}`)).toEqual([
      'cfhd_sets/12.5_25_50/t34 croatia_A1_480x270@12.5_30.mp4',
      'cfhd_sets/14.985_29.97_59.94/t34 tos_A1_480x270@14.985_30.mp4',
      'cfhd_sets/15_30_60/t34 tos_A1_480x270@15_30.mp4',
      'cfhd_sets/12.5_25_50/splice_ad-cenc splice_ad_bbb_A1_480x270@25_*.mp4',
    ]);
  });

  it('brings in what a chosen vector is made from, and leaves out what a skipped one would make', async () => {
    const rows = { 1: {}, 2: { frag_type: 'pframes' }, 3: {}, '1_enc': {} };
    const names = async (options) =>
      (await folders(rows, { switchingSets: { mine: [2, 3] }, ...options })).map((folder) => folder.split('/')[2]);
    expect(await names({ only: ['1_ENC'], scheme: 'cbcs' })).toEqual(['t1', 't1-cbcs']);
    expect(await names({ only: ['mine'] })).toEqual(['t2', 't3', 'mine']);
    expect(await names({ skip: ['t2'] })).toEqual(['t1', 't3', 't1-cenc']);
    await expect(names({ only: [9] })).rejects.toThrow('received "9"');
  });

  it('is read as a German spreadsheet saves it', async () => {
    const text = [
      'Unsere Vektoren;;;',
      'STREAM ID;Mezzanine Radius;pic timing;VUI timing;sample entry;CMAF frag dur;frag_type;framerate;bitrate;duration;wave_profile;sar;;',
      '7;B1_512x288;WAHR;FALSCH;AVC1+3;1,92E+00;every_frame;0,5;1.200;5,76;CFHD;01. Jan;;',
      ';;;;;;;;;;;;;',
    ];
    writeFileSync(at('saved.csv'), `\ufeff${text.join('\r\n')}`, 'utf16le');
    expect(await listVectors(at('saved.csv'), { families: ['12,5'] })).toEqual([
      { id: '7', folder: 'cfhd_sets/12.5_25_50/t7', inputs: ['croatia_B1_512x288@25_5.76.mp4'] },
    ]);
  });

  it.each([
    ['Stream ID', '../1', 'letters, digits'],
    ['mezzanine radius', '../A1_480x270', 'no folder'],
    ['mezzanine radius', 'A1_481x270', 'even sides'],
    ['pic timing', 'maybe', 'TRUE or FALSE'],
    ['sample entry', 'hvc1', 'avc1, avc3, avc1+3'],
    ['CMAF frag dur', '0.5', 'whole number of frames at 25 fps'],
    ['frag_type', '', 'it is empty'],
    ['framerate', '25', '0.25, 0.5, 1, 2'],
    ['bitrate', '5100000', 'from 1 to 25000'],
    ['duration', '0', 'above zero'],
    ['cmaf_profile', 'cmf3', 'cmfc, cmf2'],
    ['wave_profile', 'cvp9', 'cfhd'],
    ['sar', '4-Mar', 'such as 4/3'],
    ['init constraints', 'few', 'single'],
  ])('with a bad "%s" of "%s" names the row and the column', async (column, value, reason) => {
    const { code, message } = await folders({ 1: {}, 2: { [column]: value } }).catch((error) => error);
    expect(code).toBe('INVALID_OPTION');
    for (const part of [`(line 3), column "${column}"`, reason]) expect(message).toContain(part);
  });

  it.each([
    [
      { 1: { 'mezzanine radius': 'L2_1920x1080', framerate: 1 } },
      'level 4.0, which does not reach 1920x1080 at 50 fps',
    ],
    [{ a: {}, A: {} }, 'also that of the row on line 2'],
    [{ '1_enc': { cenc: 'FALSE' } }, 'the ID says that the vector is encrypted'],
    [{ 1: { framerate: '0,5' } }, 'more cells than the header'],
    [{ 1: {}, 2: { 'CMAF frag dur': 2 } }, 'both are in the switching set'],
  ])('refuses case %#', async (rows, message) => {
    await expect(folders(rows, 2 in rows ? { switchingSets: { mine: [1, 2] } } : {})).rejects.toThrow(message);
  });

  it('names its missing mezzanines before anything is written', async () => {
    const making = makeVectors(writeMatrix(at('matrix.csv'), { 1: { duration: 60 } }), at(), at('out'), {
      families: [25],
    });
    await expect(making).rejects.toThrow('lacks 1 mezzanine: "croatia_A1_480x270@25_60.mp4" for row "1"');
    expect(existsSync(at('out'))).toBe(false);
  });

  it('has the rows that need another encoder named and left out, with exit code 1', async () => {
    const rows = {
      at1: { wave_profile: 'dts1' },
      at2: { wave_profile: 'ca4s' },
      at6: { wave_profile: 'caac', 'audio codec': 'HE-AAC' },
    };
    const { status, stdout } = await cli(['vectors', writeMatrix(at('matrix.csv'), rows), at(), at('out')]);
    expect(status).toBe(1);
    expect(stdout).toMatch(/"at1".*DTS[^]*"at2".*AC-4[^]*"at6".*HE-AAC[^]*0 made, 0 skipped, 3 unsupported, 0 failed/);
  });

  it('is listed by --test', async () => {
    const { status, stdout } = await cli([
      'vectors',
      writeMatrix(at('matrix.csv'), { 1: {}, 2: {} }),
      'none',
      at('out'),
      '--test',
      '--family',
      25,
      '--only',
      2,
    ]);
    expect([status, stdout]).toEqual([0, '2\tcfhd_sets/12.5_25_50/t2\tcroatia_A1_480x270@25_*.mp4\n']);
  });
});
