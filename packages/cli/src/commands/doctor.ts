import type { Command } from 'commander';
import { addOutputFlags, type OutputFlags } from '../flags/common.js';

export function addDoctorCommand(program: Command): void {
  addOutputFlags(program.command('doctor').description('show which FFmpeg is used and what it can do')).action(
    async (flags: OutputFlags): Promise<void> => (await import('../actions/doctor.js')).runDoctor(flags),
  );
}
