import type { Command } from 'commander';
import { addReadingFlags } from '../flags/annotate.js';
import { addOutputFlags, wholeNumber } from '../flags/common.js';
import {
  addTilingFlags,
  type ImageFlags,
  type LabelFlags,
  type PackageFlags,
  stereoOption,
  type TileFlags,
} from '../flags/omaf.js';
import { addOmafPlaybackCommands } from './omaf-playback.js';

const actions = (): Promise<typeof import('../actions/omaf.js')> => import('../actions/omaf.js');

function addDemo(omaf: Command): Command {
  const command = omaf
    .command('demo')
    .description('tile a generated 360° pattern, with no source file')
    .argument('[folder]', 'where to write the DASH and the MP4', 'out/omaf')
    .option('-d, --duration <seconds>', 'length', '2')
    .option('-f, --framerate <rate>', 'from 10 to 120', '15')
    .addOption(stereoOption('mono'));
  return addTilingFlags(command, '512 for cubemap, 1280 for 5k, or 768').action(
    async (folder: string, flags: TileFlags): Promise<void> => (await actions()).runDemo(folder, flags),
  );
}

function addLabel(omaf: Command): Command {
  return omaf
    .command('label')
    .description('mark equirectangular HEVC as viewport-independent OMAF, without encoding it again')
    .argument('<input>', 'the video')
    .argument('<output>', 'an .mp4 file, or an .mpd with its segments beside it')
    .addOption(stereoOption())
    .action(async (input: string, output: string, flags: LabelFlags): Promise<void> =>
      (await actions()).runLabel(input, output, flags),
    );
}

function addTile(omaf: Command): Command {
  const command = omaf
    .command('tile')
    .description('make viewport-dependent DASH and an MP4 file from an equirectangular source')
    .argument('<source>', 'a video, a still, an image sequence, or raw YUV')
    .argument('<folder>', 'where to write them; a job that was stopped resumes there')
    .optionsGroup('Source:')
    .option('-d, --duration <seconds>', "length; a shorter source loops (default: the source's)")
    .option('-f, --framerate <rate>', "from 10 to 120 (default: the source's, or 30)")
    .option('-s, --seek <time>', 'where to start, in seconds or as HH:MM:SS.mmm')
    .option('--size <WxH>', "the size of a raw source's frames")
    .option('--pixel-format <name>', 'their layout, such as yuv420p10le (default: yuv420p)')
    .addOption(stereoOption());
  return addTilingFlags(addReadingFlags(command), '768, or 1280 for 5k').action(
    async (source: string, folder: string, flags: TileFlags): Promise<void> =>
      (await actions()).runTile(source, folder, flags),
  );
}

function addPackage(omaf: Command): Command {
  return omaf
    .command('package')
    .description('make viewport-dependent OMAF from streams that are already tiled')
    .argument('<config>', "a configuration file of Nokia's OMAF Creator")
    .option('-o, --output <folder>', "where to write (default: the configuration's folder)")
    .action(async (path: string, flags: PackageFlags): Promise<void> => (await actions()).runPackage(path, flags));
}

function addImage(omaf: Command): Command {
  return omaf
    .command('image')
    .description('write equirectangular stills as an OMAF image file')
    .usage('[options] <inputs...> <output>')
    .argument('<files...>', 'pictures or HEVC bitstreams, and then the .heic file to write')
    .option('--grid <CxR>', 'join the inputs as columns and rows, or cut one picture into them')
    .option('-q, --qp <number>', 'the quantiser of pictures, from 0 to 51 (default: 22)', wholeNumber)
    .addOption(stereoOption())
    .action(async (files: string[], flags: ImageFlags): Promise<void> => (await actions()).runImage(files, flags));
}

export function addOmafCommand(program: Command): void {
  const omaf = program.command('omaf').description('make, check and play 360° test content (MPEG OMAF)');
  for (const add of [addDemo, addLabel, addTile, addPackage, addImage]) addOutputFlags(add(omaf));
  addOmafPlaybackCommands(omaf);
}
