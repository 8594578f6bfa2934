import type { Command } from 'commander';
import { addAudioDbCommand } from './audio-db.js';
import { addLoopAudioCommand } from './loop-audio.js';
import { addNoiseCommand } from './noise.js';
import { addSecondAudioCommand } from './second-audio.js';

export function addAudioCommands(program: Command): void {
  for (const add of [addSecondAudioCommand, addNoiseCommand, addLoopAudioCommand, addAudioDbCommand]) add(program);
}
