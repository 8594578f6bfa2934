import { element, readMpd, readSei, toHex, writeSei, writeXml } from '@wave-mezzanine/isobmff';
import { describe, expect, test } from 'vitest';
import { srqr } from './boxes.js';
import * as descriptors from './descriptors.js';
import { readExtractor, sliceExtractor } from './extractor.js';
import { packedToProjected, type Packing } from './packing.js';
import { directionAt, type Position, PROJECTIONS } from './projection.js';
import { readDescriptors } from './read-descriptors.js';
import { restrictionBox, schemesOfEntry, signallingOfEntry } from './sample-entry.js';
import { seiOfSignalling, signallingOfSei } from './sei.js';
import { seenAt, shownAt, type Signalling } from './signalling.js';
import { anglesOf, directionOf, regionContains, rotationMatrix, turn, viewMatrix } from './sphere.js';

const close = (values: readonly number[]) => values.map((value) => expect.closeTo(value, 6));
const region = { azimuth: -90, elevation: 22.5, tilt: 0, azimuthRange: 180, elevationRange: 45 };
const guardBand = { left: 1, right: 2, top: 3, bottom: 4, notUsedForPrediction: true, types: [0, 1, 2, 3] };
const packingOf = (transform: number): Packing => ({
  sameForBothEyes: true,
  projectedWidth: 600,
  projectedHeight: 400,
  packedWidth: 200,
  packedHeight: 200,
  regions: [
    // It runs over the right edge.
    {
      projected: { left: 450, top: 0, width: 300, height: 200 },
      packed: { left: 0, top: 0, width: 150, height: 100 },
      transform,
    },
    {
      projected: { left: 150, top: 0, width: 300, height: 200 },
      packed: { left: 150, top: 0, width: 50, height: 100 },
      transform: 0,
      guardBand,
    },
  ],
});
const rotation = { yaw: 30, pitch: -20.5, roll: 10 };
const quality = {
  shape: 1,
  isLocal: false,
  resolutionsDiffer: true,
  defaultView: 0,
  regions: [
    { ranking: 1, originalWidth: 600, originalHeight: 400, region },
    { ranking: 2, originalWidth: 300, originalHeight: 200 },
  ],
};
const coverage = { shape: 1, defaultView: 3, regions: [region] };

describe('geometry', () => {
  test('the faces of a cube map lie as OMAF has them', () => {
    // u is 0.5 and v is 0.25.
    const faces = [0, 1, 2, 3, 4, 5].map((n) =>
      directionAt('cubemap', [((n % 3) + 0.25) / 3, (Math.floor(n / 3) + 0.375) / 2]),
    );
    const [u, v] = [0.5, 0.25];
    expect(faces).toEqual(
      [
        [-u, 1, v],
        [1, u, v],
        [u, -1, v],
        [u, -v, -1],
        [-1, -v, -u],
        [-u, -v, 1],
      ].map(close),
    );
  });

  test('azimuth grows leftwards, and a view looks where its angles say', () => {
    expect(directionAt('equirectangular', [0.25, 0.5])).toEqual(close([0, 1, 0]));
    const gaze = anglesOf(turn(viewMatrix({ azimuth: 50, elevation: 20, tilt: 33 }), [1, 0, 0]));
    expect([gaze.azimuth, gaze.elevation]).toEqual(close([50, 20]));
  });

  test('a rotation is yaw, then pitch, then roll', () => {
    expect(turn(rotationMatrix({ yaw: 90, pitch: 0, roll: 0 }), [1, 0, 0])).toEqual(close([0, 1, 0]));
    expect(turn(rotationMatrix({ yaw: 0, pitch: 90, roll: 0 }), [1, 0, 0])).toEqual(close([0, 0, -1]));
    expect(turn(rotationMatrix({ yaw: 90, pitch: 40, roll: 90 }), [1, 0, 0])).toEqual(close([0, 0, 1]));
  });

  test('transform 5 turns a packed region anticlockwise', () => {
    expect(packedToProjected(packingOf(5).regions[0]!, [150, 0])).toEqual([450, 0]);
  });

  test.each(PROJECTIONS)('a place in a packed %s picture is found again from its direction', (projection) => {
    for (const transform of [0, 1, 2, 3, 4, 5, 6, 7]) {
      const signalling: Signalling = { projection, stereo: 'top-bottom', packing: packingOf(transform), rotation };
      for (const position of [
        [0.11, 0.13],
        [0.62, 0.41],
        [0.9, 0.2],
        [0.3, 0.71],
        [0.83, 0.9],
      ] as Position[]) {
        const { eye, direction } = seenAt(signalling, position)!;
        expect(eye).toBe(position[1] < 0.5 ? 0 : 1);
        expect(shownAt(signalling, direction, eye)?.position).toEqual(close(position));
      }
    }
  });

  test('a region reaches round the back of the sphere', () => {
    const back = { ...region, azimuth: 170, azimuthRange: 40 };
    for (const shape of [0, 1]) {
      expect(regionContains(back, shape, directionOf({ azimuth: -175, elevation: 20 }))).toBe(true);
      expect(regionContains(back, shape, directionOf({ azimuth: -160, elevation: 20 }))).toBe(false);
    }
  });
});

describe('signalling', () => {
  const signalling: Signalling = { projection: 'cubemap', stereo: 'top-bottom', packing: packingOf(5), rotation };

  test('boxes read as they were written', () => {
    const boxes = [restrictionBox('hvc2', { ...signalling, coverage })];
    expect(signallingOfEntry(boxes)).toMatchObject({ ...signalling, coverage });
    expect(schemesOfEntry(boxes)).toEqual(['podv', 'ercm']);
    expect(srqr.read(srqr.make(quality))).toEqual({ ...quality, version: 0, flags: 0 });
  });

  test('SEI reads as it was written, and has the known bytes', () => {
    expect(signallingOfSei(readSei('hevc', writeSei('hevc', seiOfSignalling(signalling))))).toEqual(signalling);
    expect(toHex(writeSei('hevc', seiOfSignalling({ projection: 'equirectangular' })))).toBe('4e0196014480');
    expect(toHex(writeSei('hevc', seiOfSignalling({ projection: 'cubemap' })))).toBe('4e0197016080');
    expect(seiOfSignalling(signalling).at(-1)!.payload).toHaveLength(14 + 2 * 25 + 6);
    expect(toHex(seiOfSignalling(signalling)[0]!.payload)).toBe('820100000002');
  });

  test('descriptors read as they were written', () => {
    const set = element('AdaptationSet', { id: 7 }, [
      descriptors.packingDescriptor(),
      descriptors.stereoDescriptor('side-by-side'),
      descriptors.coverageDescriptor(coverage),
      descriptors.preselectionDescriptor('tag', [7, 2, 1]),
      element('Representation', { id: 'a' }, [descriptors.qualityDescriptor(quality)]),
    ]);
    const root = element('MPD', { 'xmlns:omaf': descriptors.OMAF_NAMESPACE }, [
      descriptors.projectionDescriptor('cubemap'),
      element('Period', {}, [set]),
    ]);
    const mpd = readMpd(writeXml(root), 'file:///a.mpd');
    expect(readDescriptors(mpd, mpd.representations[0]!)).toEqual({
      projection: 'cubemap',
      stereo: 'side-by-side',
      isPacked: true,
      coverage,
      quality,
      tileSets: ['2', '1'],
    });
  });

  test('an extractor has an inline and a sample constructor', () => {
    const nal = sliceExtractor(Uint8Array.of(2, 1, 0xd0), 3, 9);
    expect(toHex(nal)).toBe('6201' + '0207ffffffff0201d0' + '00030000000009ffffffff');
    expect(readExtractor(nal)[1]).toEqual({ type: 0, trackIndex: 3, sampleOffset: 0, offset: 9, length: 2 ** 32 - 1 });
  });
});
