import { createHash } from 'node:crypto';
import { createRequire } from 'node:module';
import { canvasLibrary, MezzanineError } from '@wave-mezzanine/core';
import { readInput } from '@wave-mezzanine/media';

const COUSINE = '@expo-google-fonts/cousine/400Regular/Cousine_400Regular.ttf';

const registered = new Set<string>();

/** Makes a font file, by default the bundled Cousine, known to the canvas. Gives its family name there. */
export async function loadFont(path: string = createRequire(import.meta.url).resolve(COUSINE)): Promise<string> {
  const bytes = await readInput(path, 'font');
  const family = `font-${createHash('md5').update(bytes).digest('hex')}`;
  if (!registered.has(family) && !canvasLibrary().GlobalFonts.register(bytes, family)) {
    throw new MezzanineError('INPUT_UNREADABLE', `"${path}" is not a readable font.`, {
      remedy: 'Use a TTF, OTF or WOFF2 file.',
    });
  }
  registered.add(family);
  return family;
}
