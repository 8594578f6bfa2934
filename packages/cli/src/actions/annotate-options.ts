import { commandLine } from '@wave-mezzanine/media';
import { type AnnotateOptions, loadKnownStages, parsePluginReference } from '@wave-mezzanine/wave';
import type { AnnotateFlags } from '../flags/annotate.js';

/** What was typed, for the JSON's record. That is published, so a queue's address and password are left out. */
export function typedCommand(): string {
  const words = process.argv
    .slice(2)
    .filter(
      (word: string, index: number, all: string[]): boolean =>
        !/^--queue(=|$)/.test(word) && all[index - 1] !== '--queue',
    );
  return commandLine(['mezzanine', ...words]);
}

export async function annotateOptions(flags: AnnotateFlags): Promise<AnnotateOptions> {
  const { framerate, windowLen, qrPositions, tonemap, plugin = [], without, ...sameNames } = flags;
  return {
    ...sameNames,
    frameRate: framerate,
    windowLength: windowLen,
    qrPositions: qrPositions === '2' ? 2 : 4,
    tonemap: tonemap === 'enabled',
    stages: await loadKnownStages({ plugins: plugin.map(parsePluginReference), without }),
    commandLine: typedCommand(),
  };
}
