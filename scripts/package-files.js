import { readFileSync } from 'node:fs';
import { isAbsolute, join, relative, sep } from 'node:path';
import { rolldown } from 'rolldown';
import { ENTRY_POINTS } from './entry-points.js';
import { filesUnder, ROOT } from './project.js';

/** Its player's modules are served to a browser by their names. */
const KEPT_AS_MODULES = ['omaf'];

/**
 * Node takes over half a millisecond to load a module, however small, and a job needs two hundred. So those that load
 * together become one file. Libraries and our other packages stay outside it, and what `import()` loads stays apart.
 */
async function bundle(name, compiled) {
  const publicModules = Object.values(ENTRY_POINTS)
    .flat()
    .filter((module) => module.startsWith(`${name}/`))
    .map((module) => module.slice(name.length + 1));
  const build = await rolldown({
    input: Object.fromEntries(['index', ...publicModules].map((module) => [module, join(compiled, `${module}.js`)])),
    external: (specifier) => !specifier.startsWith('.') && !isAbsolute(specifier),
    platform: 'node',
    cwd: compiled,
  });
  try {
    const banner = ({ moduleIds }) =>
      `// Made of: ${moduleIds
        .filter(isAbsolute)
        .map((id) => relative(compiled, id).replaceAll(sep, '/'))
        .join(' ')}`;
    const { output } = await build.generate({ banner, minifyInternalExports: false });
    return output.map(({ fileName, code }) => [fileName, code]);
  } finally {
    await build.close();
  }
}

/** The names and texts of the files that users get of a compiled package. */
export async function packageFiles(name) {
  const [source, compiled] = ['src', 'dist'].map((folder) => join(ROOT, 'packages', name, folder));
  const asCompiled = (extension) =>
    filesUnder(source)
      .filter((file) => /(?<!\.test)\.ts$/.test(file))
      .map((file) => relative(source, file).replace(/\.ts$/, extension))
      .map((file) => [file, readFileSync(join(compiled, file), 'utf8')]);
  return [
    ...asCompiled('.d.ts'),
    ...(KEPT_AS_MODULES.includes(name) ? asCompiled('.js') : await bundle(name, compiled)),
  ];
}
