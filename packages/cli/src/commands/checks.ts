import type { Command } from 'commander';
import { addVerifyCommand } from './verify.js';

export function addCheckCommands(program: Command): void {
  addVerifyCommand(program);
}
