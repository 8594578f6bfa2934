import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { MezzanineError, toMezzanineError } from '@wave-mezzanine/core';
import { statInput } from '@wave-mezzanine/media';
import { isPlugin, type LabPlugin, PLUGIN_SHAPES } from './plugins.js';

/** Each module's default export is a plugin, or a list of them. */
export async function loadPlugins(paths: readonly string[]): Promise<LabPlugin[]> {
  const plugins: LabPlugin[] = [];
  for (const path of paths) {
    await statInput(path, 'plugin');
    const module = (await import(pathToFileURL(resolve(path)).href).catch((error: unknown): never => {
      throw toMezzanineError(error, 'PLUGIN_FAILED', `Cannot load the plugin "${path}"`);
    })) as { default?: unknown };
    const exported = [module.default].flat();
    if (!exported.every(isPlugin)) {
      throw new MezzanineError('PLUGIN_FAILED', `The default export of "${path}" is not ${PLUGIN_SHAPES}.`);
    }
    plugins.push(...exported);
  }
  return plugins;
}
