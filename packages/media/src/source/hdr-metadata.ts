import { Fraction } from 'fraction.js';
import type { ColourSpace } from '@wave-mezzanine/core';

type SideData = Readonly<Record<string, unknown>>;

const typeOf = (entry: SideData): string => String(entry['side_data_type']);

/** x265 counts chromaticity in steps of 0.00002, and luminance in steps of 0.0001 cd/m². */
function masteringDisplay(entry: SideData): string {
  const steps = (key: string, perUnit: number): number =>
    new Fraction(String(entry[key])).mul(perUnit).round().valueOf();
  const point = (name: string): string => `(${steps(`${name}_x`, 50_000)},${steps(`${name}_y`, 50_000)})`;
  const luminance = `(${steps('max_luminance', 10_000)},${steps('min_luminance', 10_000)})`;
  return `G${point('green')}B${point('blue')}R${point('red')}WP${point('white_point')}L${luminance}`;
}

/** HDR10's static metadata, from ffprobe's side data. The first entry of each kind wins. */
export function staticHdrMetadata(sideData: readonly SideData[]): Pick<ColourSpace, 'masteringDisplay' | 'maxCll'> {
  const display = sideData.find((entry: SideData): boolean => 'green_x' in entry && 'max_luminance' in entry);
  const light = sideData.find((entry: SideData): boolean => 'max_content' in entry);
  return {
    ...(display && { masteringDisplay: masteringDisplay(display) }),
    ...(light && { maxCll: `${Number(light['max_content'])},${Number(light['max_average'])}` }),
  };
}

/** The kinds of per-scene metadata present. Raw frames cannot carry them. */
export function dynamicHdrKinds(sideData: readonly SideData[]): string[] {
  const types = sideData.map(typeOf).join();
  return [
    ...(/DOVI|Dolby Vision/i.test(types) ? ['Dolby Vision'] : []),
    ...(/2094-40|HDR10\+/.test(types) ? ['HDR10+'] : []),
  ];
}

/** Whether it is Dolby Vision whose base layer is in Dolby's own colour space, as in profiles 5 and 10.0. */
export function lacksCompatibleLayer(sideData: readonly SideData[]): boolean {
  const record = sideData.find((entry: SideData): boolean => 'dv_bl_signal_compatibility_id' in entry);
  // Profiles 4 and 7 always have a compatible layer, and are older than the field that says so.
  if (record) return record['dv_bl_signal_compatibility_id'] === 0 && ![4, 7].includes(Number(record['dv_profile']));
  return sideData.some((entry: SideData): boolean => entry['vdr_rpu_profile'] === 0);
}
