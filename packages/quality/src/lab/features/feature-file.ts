import { z } from 'zod';
import { checked, fault } from '../files/faults.js';
import { parseVariables, readLabFile } from '../files/variables.js';
import type { Job } from '../options.js';
import { asInteger, type Feature, knownFeatures, withOptions } from './feature.js';

const schema = z.object({
  feature_dict: z.record(
    z.string(),
    z.union([z.literal('all'), z.array(z.string())], "expected a list of names, or 'all'"),
  ),
  feature_optional_dict: z.record(z.string(), z.record(z.string(), z.unknown())).nullish(),
});

/** The features that a file lists, in the order of their full names, which is that of a model's columns. */
export async function readFeatureFile(path: string, { overrides, plugins, notes }: Job): Promise<Feature[]> {
  const place = `"${path}"`;
  const variables = await parseVariables(
    await readLabFile(path, 'feature file'),
    path,
    overrides,
    Object.keys(schema.shape),
  );
  const { feature_dict: families, feature_optional_dict: given } = checked(place, schema, variables);
  const options = new Map(
    Object.entries(given ?? {}).map(([family, own]: [string, Feature['options']]): [string, Feature['options']] => [
      asInteger(family),
      own,
    ]),
  );
  const known = knownFeatures(plugins);
  const [chosen, lacking] = [new Map<string, Feature>(), [] as string[]];
  for (const [typed, names] of Object.entries(families)) {
    const family = asInteger(typed, notes);
    const members = known.filter((feature: Feature): boolean => feature.family === family);
    if (names === 'all' && members.length === 0) lacking.push(typed);
    for (const name of names === 'all' ? members.map(({ shortName }: Feature): string => shortName) : names) {
      const feature = members.find(({ shortName }: Feature): boolean => shortName === name);
      if (feature) chosen.set(feature.name, withOptions(feature, options.get(family) ?? {}, place));
      else lacking.push(`"${name}" of ${typed}`);
    }
  }
  if (lacking.length > 0) {
    const offered = [...new Set(known.map(({ family }: Feature): string => family))].map((family: string): string => {
      const names = known.flatMap((feature: Feature): string[] =>
        feature.family === family ? [feature.shortName] : [],
      );
      return `${family} (${names.join(', ')})`;
    });
    throw fault(
      place,
      `there is no feature ${lacking.join(', ')}`,
      `There are ${offered.join(', ')}. Add others with --plugin.`,
    );
  }
  const listed = Object.keys(families).map((family: string): string => asInteger(family));
  const stray = [...options.keys()].find((family: string): boolean => !listed.includes(family));
  if (stray) throw fault(place, `feature_optional_dict names ${stray}, which feature_dict does not`);
  if (chosen.size === 0) throw fault(place, 'feature_dict lists no features');
  return [...chosen.keys()].sort().map((name: string): Feature => chosen.get(name)!);
}
