import type { Command } from 'commander';
import { addOutputFlags } from '../flags/common.js';
import type { CalibrationFlags } from '../flags/verify.js';

export function addCalibrationCommand(program: Command): void {
  const command = program
    .command('calibration')
    .description("make the clip that is filmed to find a camera's own A/V offset")
    .argument('<output>', 'the MP4 to write')
    .option('-r, --resolution <WxH>', 'size', '1920x1080')
    .option('-f, --framerate <rate>', 'such as 25, 29.97 or 30000/1001', '30');
  addOutputFlags(command).action(async (output: string, flags: CalibrationFlags): Promise<void> =>
    (await import('../actions/verify.js')).runCalibration(output, flags),
  );
}
