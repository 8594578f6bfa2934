import { describe, expect, test } from 'vitest';
import { shownAt } from '../format/signalling.js';
import { directionOf, regionContains } from '../format/sphere.js';
import { coveringMerges } from '../merge/check-merges.js';
import { forEyes, mergedSize, placedTiles, reductionOf } from './layout.js';
import { mergeRanking, mergeSignalling } from './layout-signalling.js';
import { LAYOUTS } from './layouts.js';

const usual = (name, stereo) =>
  forEyes(LAYOUTS[name].make(LAYOUTS[name].usualSide, { width: 4, height: 2 }), stereo, 0);
const DIRECTIONS = Array.from({ length: 300 }, (_, n) =>
  directionOf({ azimuth: 137.508 * n + 0.3, elevation: (Math.asin((n + 0.5) / 150 - 1) * 180) / Math.PI }),
);

describe.each([
  ['cubemap', 48, 24, 3840, 2304],
  ['equal', 8, 1, 3072, 1536],
  ['5k', 16, 4, 3200, 2560],
  ['6k', 32, 16, 3840, 2304],
])('the layout %s', (name, tiles, merges, width, height) => {
  test("has its peer's tracks and size", () => {
    const layout = usual(name);
    expect([layout.tiles.length, layout.merges.length]).toEqual([tiles, merges]);
    expect([...layout.tiles, ...layout.merges].map(({ id }) => id - 1)).toEqual([...Array(tiles + merges).keys()]);
    for (const merge of layout.merges) expect(mergedSize(merge)).toEqual({ width, height });
  });

  test.each([undefined, 'top-bottom', 'side-by-side'])('shows all directions, sharp where it says (%s)', (stereo) => {
    const layout = usual(name, stereo);
    for (const merge of layout.merges) {
      const [signalling, ranking, placed] = [
        mergeSignalling(layout, merge),
        mergeRanking(layout, merge),
        placedTiles(merge),
      ];
      for (const [n, direction] of DIRECTIONS.entries()) {
        const eye = stereo ? n % 2 : 0;
        const { tile } = placed[shownAt(signalling, direction, eye).region];
        expect(tile.eye).toBe(eye);
        if (ranking && regionContains(ranking.regions[0].region, ranking.shape, direction))
          expect(reductionOf(tile)).toBe(1);
      }
    }
  });

  test('is checked through merges that hold every tile', () => {
    const layout = usual(name);
    for (const turn of [0, 7]) {
      const chosen = coveringMerges(layout, turn);
      expect(chosen[0]).toBe(layout.merges[turn % merges]);
      expect(new Set(chosen.flatMap(placedTiles).map(({ tile }) => tile)).size).toBe(tiles);
    }
  });
});

test("a cube map's extractor n + 49 holds high tile n + 25, 11 more high tiles and 12 low ones", () => {
  for (const merge of usual('cubemap').merges) {
    const ids = placedTiles(merge).map(({ tile }) => tile.id);
    expect(ids).toContain(merge.id - 24);
    expect(ids.filter((id) => id > 24)).toHaveLength(12);
  }
});
