import type { Command } from 'commander';
import { addQualityCommand } from './quality.js';
import { addVerifyCommand } from './verify.js';

export function addCheckCommands(program: Command): void {
  addVerifyCommand(program);
  addQualityCommand(program);
}
