import { expect, test } from 'vitest';
import { shownAt, type Signalling } from '../format/signalling.js';
import { directionOf } from '../format/sphere.js';
import { directionAt } from '../format/projection.js';
import { forEyes } from '../layout/layout.js';
import { mergeRanking, mergeSignalling } from '../layout/layout-signalling.js';
import { LAYOUTS, type TileLayout } from '../layout/layouts.js';
import { densityAt } from '../read/density.js';
import { chooseTrack, isSharp } from './choose-track.js';
import type { PlayableTrack } from './playable.js';
import { regionTable } from './region-table.js';

function tracksOf(name: TileLayout, isRanked: boolean) {
  const layout = forEyes(LAYOUTS[name].make(768, { width: 4, height: 2 }), undefined, 0);
  return layout.merges.map((merge) => ({
    name: merge.name,
    signalling: mergeSignalling(layout, merge),
    quality: isRanked ? mergeRanking(layout, merge) : undefined,
  })) as (PlayableTrack & { name: string })[];
}
const looking = (azimuth: number, elevation: number) => ({ azimuth, elevation, tilt: 0, across: 90, down: 60 });

test.each([true, false])('the gaze always falls on a high tile, with rankings: %s', (isRanked) => {
  for (const tracks of [tracksOf('cubemap', isRanked), tracksOf('5k', isRanked), tracksOf('6k', isRanked)])
    for (let azimuth = -170; azimuth < 180; azimuth += 37)
      for (const gaze of [looking(azimuth, -50), looking(azimuth, 10)])
        expect(densityAt(chooseTrack(tracks, gaze).signalling, directionOf(gaze))).toBe(1);
});

test('of two extractors that are ranked alike, the one with the better cap in view is taken', () => {
  const tracks = tracksOf('6k', true);
  for (const { quality } of tracks) Object.assign(quality!.regions[0]!.region!, { elevation: 0 });
  expect(chooseTrack(tracks, looking(90, 30))).toMatchObject({ name: '6k_1_top' });
  expect(chooseTrack(tracks, looking(0, -30))).toMatchObject({ name: '6k_3_bottom' });
});

test('half of the band and the better cap count as high', () => {
  const tracks = tracksOf('6k', true);
  const { regions, packedWidth: x, packedHeight: y } = tracks[0]!.signalling.packing!;
  const sharp = regions.map(({ packed: { left, top, width, height } }) =>
    Number(isSharp(tracks[0]!, { left: left / x, top: top / y, width: width / x, height: height / y }, tracks)),
  );
  expect(sharp.join('')).toBe('1111000011110000');
});

test("the shader's table leads where the geometry does, also over an eye's right edge", () => {
  const regions = [
    {
      projected: { left: 300, top: 0, width: 200, height: 200 },
      packed: { left: 0, top: 0, width: 60, height: 50 },
      transform: 5,
    },
    {
      projected: { left: 100, top: 0, width: 200, height: 200 },
      packed: { left: 60, top: 0, width: 40, height: 50 },
      transform: 1,
    },
  ];
  const packing = {
    sameForBothEyes: true,
    projectedWidth: 800,
    projectedHeight: 200,
    packedWidth: 200,
    packedHeight: 50,
    regions,
  };
  const signalling: Signalling = { projection: 'equirectangular', stereo: 'side-by-side', packing };
  for (const eye of [0, 1]) {
    const table = [...regionTable(signalling, eye)];
    const rows = Array.from({ length: table.length / 16 }, (_, row) => table.slice(16 * row, 16 * row + 16));
    for (const [x, y] of [
      [0.1, 0.3],
      [0.5, 0.6],
      [0.9, 0.8],
    ]) {
      const [, , , , a, b, c, d, left, top] = rows.find(([from, , to]) => x >= from && x <= to)!;
      const { position } = shownAt(signalling, directionAt('equirectangular', [x, y]), eye)!;
      expect([a * x + c * y + left, b * x + d * y + top]).toEqual(position.map((part) => expect.closeTo(part, 5)));
    }
  }
});
