import { existsSync } from 'node:fs';
import { resolve as resolvePath, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import { invalidOption, messageOf, MezzanineError, type Stage, toMezzanineError } from '@wave-mezzanine/core';
import type { EditStages } from '../annotate/annotation.js';
import { indexOfPlace, type StagePlace, withoutStages } from './edit-stages.js';

/** A module whose default export makes a stage, or a list of stages, from options. */
export interface PluginReference {
  /** A file, or a package that can be imported from the working folder. */
  readonly module: string;
  /** What its default export is called with. */
  readonly options?: unknown;
}

/** Changes to the standard recipe, as data. */
export interface StageChanges {
  /** In order. Their stages run after the standard ones, unless a module exports a `place` for them. */
  readonly plugins?: readonly PluginReference[] | undefined;
  /** The names of standard stages to leave out. */
  readonly without?: readonly string[] | undefined;
}

/** Reads `MODULE` or `MODULE={"option": 1}`. */
export function parsePluginReference(text: string): PluginReference {
  const [, module, json] = /^(.+?)[=:]\s*(\{.*)$/s.exec(text) ?? [];
  if (module === undefined || json === undefined) return { module: text };
  try {
    return { module, options: JSON.parse(json) };
  } catch (error) {
    throw invalidOption(`the options of the plugin "${module}"`, `JSON (${messageOf(error)})`, json);
  }
}

/** The URL of a plugin's file. */
export async function locatePlugin(module: string): Promise<string> {
  if (existsSync(module) && /\.[cm]?[jt]s$/i.test(module)) return pathToFileURL(resolvePath(module)).href;
  try {
    const url = (await import('import-meta-resolve')).resolve(module, pathToFileURL(process.cwd() + sep).href);
    if (url.startsWith('file:') && existsSync(new URL(url))) return url;
  } catch {
    // Said below, in the user's terms.
  }
  throw new MezzanineError('PLUGIN_FAILED', `The plugin "${module}" is neither a file nor an installed package.`, {
    remedy: 'Check its path, or install it in the working folder. Options follow it as JSON: MODULE={"key":1}.',
  });
}

const isStage = (value: unknown): value is Stage => typeof value === 'function' && 'stageName' in value;

interface LoadedPlugin {
  readonly module: string;
  readonly stages: readonly Stage[];
  readonly place: StagePlace | undefined;
}

interface PluginExports {
  readonly default?: unknown;
  readonly place?: StagePlace;
  readonly __esModule?: boolean;
}

/** What to do about the usual reasons why Node cannot load a first plugin. */
const LOAD_REMEDIES: readonly (readonly [RegExp, string])[] = [
  [
    /Cannot find (package|module) 'wave-mezzanine/,
    "Install wave-mezzanine in the plugin's folder, or in one above it.",
  ],
  [/outside a module|Unexpected token 'export'/, 'Name the file .mjs, or set "type": "module" in its package.json.'],
  [/Unknown file extension "\.[cm]?ts"/, 'Compile it to JavaScript, or use Node 22.18 or newer.'],
  [/Directory import/, 'Name the file in that folder, or install the folder with npm and name the package.'],
  [/^SyntaxError/, 'Save it as UTF-8, and run it with node to see the line.'],
];

async function importPlugin(url: string): Promise<PluginExports> {
  try {
    const exported = (await import(url)) as PluginExports;
    // A module that was compiled to CommonJS has its exports one level down.
    const inner = exported.default as PluginExports | undefined;
    return inner?.__esModule ? inner : exported;
  } catch (error) {
    const remedy = LOAD_REMEDIES.find(([sign]: readonly [RegExp, string]): boolean => sign.test(String(error)))?.[1];
    throw remedy ? new MezzanineError('PLUGIN_FAILED', messageOf(error), { remedy, cause: error }) : error;
  }
}

const blame = (module: string, error: unknown): MezzanineError =>
  toMezzanineError(error, 'PLUGIN_FAILED', `plugin "${module}"`);

async function loadPlugin({ module, options }: PluginReference): Promise<LoadedPlugin> {
  const url = await locatePlugin(module);
  try {
    const { default: exported, place } = await importPlugin(url);
    const isFactory = typeof exported === 'function' && !isStage(exported);
    const made: unknown = isFactory ? await (exported as (options: unknown) => unknown)(options) : exported;
    const stages = [made].flat();
    if (!stages.every(isStage)) {
      throw new Error('its default export must be what defineOverlay or defineAudioStage returns.');
    }
    if (!isFactory && options !== undefined) throw new Error('it exports a finished stage, which takes no options.');
    return { module, stages, place };
  } catch (error) {
    throw blame(module, error);
  }
}

function withPlugin(stages: readonly Stage[], plugin: LoadedPlugin): Stage[] {
  try {
    const index = plugin.place === undefined ? stages.length : indexOfPlace(stages, plugin.place);
    return stages.toSpliced(index, 0, ...plugin.stages);
  } catch (error) {
    throw blame(plugin.module, error);
  }
}

/**
 * Loads plugins, and gives the `stages` option that applies them.
 *
 * @example
 * const stages = await loadStageChanges({ plugins: [{ module: './logo.mjs' }], without: ['border'] });
 */
export async function loadStageChanges({ plugins = [], without = [] }: StageChanges): Promise<EditStages> {
  const loaded = await Promise.all(plugins.map(loadPlugin));
  return (standard: Stage[]): Stage[] => {
    const kept = withoutStages(standard, ...without);
    // Stages are left out last, so that a plugin can be placed by one that it replaces.
    return loaded
      .reduce(withPlugin, standard)
      .filter((stage: Stage): boolean => kept.includes(stage) || !standard.includes(stage));
  };
}
