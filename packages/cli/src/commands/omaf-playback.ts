import type { Command } from 'commander';
import { addOutputFlags, type OutputFlags, wholeNumber } from '../flags/common.js';
import { type ExtractFlags, type PlayFlags, wholeNumbers } from '../flags/omaf-playback.js';

const actions = (): Promise<typeof import('../actions/omaf-playback.js')> => import('../actions/omaf-playback.js');

function addExtract(omaf: Command): Command {
  return omaf
    .command('extract')
    .description('write one track as a plain HEVC bitstream, with its extractors resolved')
    .argument('<input>', 'an OMAF file or MPD')
    .argument('<output>', 'the bitstream to write, such as out.265')
    .option('--track <id>', "the track's id, or in an MPD that of its AdaptationSet or Representation")
    .option(
      '--quality <ranks>',
      "which of a tile's qualities, from 1 for the best: one, or a list such as 1,2,2,1",
      wholeNumbers,
    )
    .option('--segment <number>', 'write only this segment, counting from 1', wholeNumber)
    .action(async (input: string, output: string, flags: ExtractFlags): Promise<void> =>
      (await actions()).runExtract(input, output, flags),
    );
}

function addVerify(omaf: Command): Command {
  return omaf
    .command('verify')
    .description("check the signalling, decode every extractor, and find each tile's code")
    .argument('<files...>', 'OMAF files, images or MPDs')
    .action(async (files: string[], flags: OutputFlags): Promise<void> =>
      (await actions()).runOmafVerify(files, flags),
    );
}

function addPlay(omaf: Command): Command {
  return omaf
    .command('play')
    .description('serve a player page to a browser on this machine')
    .argument('<input>', 'an OMAF file, image or MPD')
    .option('--port <number>', 'the port to listen on (default: any that is free)', wholeNumber)
    .action(async (input: string, flags: PlayFlags): Promise<void> => (await actions()).runPlay(input, flags));
}

export function addOmafPlaybackCommands(omaf: Command): void {
  for (const add of [addExtract, addVerify, addPlay]) addOutputFlags(add(omaf));
}
