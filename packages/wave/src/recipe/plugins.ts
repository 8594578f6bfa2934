import { existsSync } from 'node:fs';
import { resolve as resolvePath, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import { invalidOption, MezzanineError, messageOf, type Stage, toMezzanineError } from '@wave-mezzanine/core';
import type { EditStages } from '../annotate/annotation.js';
import { withoutStages } from './edit-stages.js';

/** A module whose default export makes a stage, or a list of stages, from options. */
export interface PluginReference {
  /** A file, or a package that can be imported from the working folder. */
  readonly module: string;
  /** What its default export is called with. */
  readonly options?: unknown;
}

/** Changes to the standard recipe, as data. */
export interface StageChanges {
  /** Their stages run after the standard ones, in order. */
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
    remedy: 'Check its path, or install it in the working folder.',
  });
}

const isStage = (value: unknown): value is Stage => typeof value === 'function' && 'stageName' in value;

async function loadPlugin({ module, options }: PluginReference): Promise<Stage[]> {
  const url = await locatePlugin(module);
  try {
    const { default: exported } = (await import(url)) as { default?: unknown };
    const isFactory = typeof exported === 'function' && !isStage(exported);
    if (!isFactory && options !== undefined) throw new Error('it exports a finished stage, which takes no options.');
    const made: unknown = isFactory ? await (exported as (options: unknown) => unknown)(options) : exported;
    const stages = [made].flat();
    if (stages.every(isStage)) return stages;
    throw new Error('its default export must be what defineOverlay or defineAudioStage returns.');
  } catch (error) {
    throw toMezzanineError(error, 'PLUGIN_FAILED', `plugin "${module}"`);
  }
}

/**
 * Loads plugins, and gives the `stages` option that applies them.
 *
 * @example
 * const stages = await loadStageChanges({ plugins: [{ module: './logo.js' }], without: ['border'] });
 */
export async function loadStageChanges({ plugins = [], without = [] }: StageChanges): Promise<EditStages> {
  const added = (await Promise.all(plugins.map(loadPlugin))).flat();
  return (standard: Stage[]): Stage[] => [...withoutStages(standard, ...without), ...added];
}
