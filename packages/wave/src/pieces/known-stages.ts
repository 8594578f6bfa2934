import { fileURLToPath } from 'node:url';
import { md5OfFile } from '@wave-mezzanine/media';
import type { EditStages } from '../annotate/annotation.js';
import { loadStageChanges, locatePlugin, type PluginReference, type StageChanges } from '../recipe/plugins.js';

/** What is known of the changes that a `stages` function makes. */
export interface KnownChanges {
  /** For fingerprints. */
  readonly identity: unknown;
  /** The first plugin that does not promise to work on any frame or chunk by itself. */
  readonly statefulPlugin: string | undefined;
}

const known = new WeakMap<EditStages, KnownChanges>();

/** The content and options of each plugin's file, wherever it lies. */
export function pluginIdentities(plugins: readonly PluginReference[] = []): Promise<unknown[]> {
  return Promise.all(
    plugins.map(async ({ module, options }: PluginReference): Promise<unknown> => [
      await md5OfFile(fileURLToPath(await locatePlugin(module))),
      options,
    ]),
  );
}

async function isStateless({ module }: PluginReference): Promise<boolean> {
  type Exports = { stateless?: unknown; default?: Exports };
  const exported = (await import(await locatePlugin(module))) as Exports;
  // A CommonJS module has its exports one level down.
  return (exported.stateless ?? exported.default?.stateless) === true;
}

/** As `loadStageChanges`, and `changesOf` can then tell what the function does. */
export async function loadKnownStages(changes: StageChanges): Promise<EditStages> {
  const { plugins = [], without = [] } = changes;
  const stages = await loadStageChanges(changes);
  const stateless = await Promise.all(plugins.map(isStateless));
  known.set(stages, {
    identity: [await pluginIdentities(plugins), without.toSorted()],
    statefulPlugin: plugins[stateless.indexOf(false)]?.module,
  });
  return stages;
}

/** Nothing is known of a caller's own function. */
export function changesOf(stages: EditStages | undefined): KnownChanges | undefined {
  return stages ? known.get(stages) : { identity: [[], []], statefulPlugin: undefined };
}
