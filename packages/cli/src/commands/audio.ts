import type { Command } from 'commander';

export function addAudioCommands(_program: Command): void {}
