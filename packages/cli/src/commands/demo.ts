import type { Command, Option } from 'commander';
import { addAnnotateFlags, type AnnotateFlags } from '../flags/annotate.js';

const DEMO_DEFAULTS: Partial<AnnotateFlags> = {
  duration: '5',
  resolution: '1280x720',
  label: 'demo',
  startEndIndicators: 'enabled',
};
const NEED_A_SOURCE: readonly string[] = [
  'seek',
  'audioTrack',
  'sourceColour',
  'sourceRate',
  'sourceAudio',
  'tonemap',
  'graphicsWhite',
  'masteringDisplay',
  'maxCll',
  'metadataOnly',
  'sourceUri',
];

export function addDemoCommand(program: Command): void {
  const command = program
    .command('demo')
    .description('annotate a generated test pattern, with no source file')
    .argument('[output]', 'the MP4 to write', 'out/demo.mp4');
  for (const option of addAnnotateFlags(program.createCommand()).options as Option[]) {
    const name = option.attributeName() as keyof AnnotateFlags;
    if (!NEED_A_SOURCE.includes(name))
      command.addOption(name in DEMO_DEFAULTS ? option.default(DEMO_DEFAULTS[name]) : option);
  }
  command.action(async (output: string, flags: AnnotateFlags): Promise<void> =>
    (await import('../actions/annotate.js')).runDemo(output, flags),
  );
}
