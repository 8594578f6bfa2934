import { type Command, Option } from 'commander';
import { addOutputFlags, choiceOption, type OutputFlags, wholeNumber } from '../flags/common.js';
import {
  collectKind,
  type CompareFlags,
  type ConvertFlags,
  PAYLOAD_KINDS,
  type SeedFlags,
  type ShowFlags,
  type UnwrapFlags,
  WRAP_KINDS,
  type WrapFlags,
} from '../flags/vc5.js';

const actions = (): Promise<typeof import('../actions/vc5.js')> => import('../actions/vc5.js');
const FORMS = '.csv, .json, .xml or .bin';

function addConvert(vc5: Command): Command {
  return vc5
    .command('convert')
    .description('merge test cases, and write them as CSV, JSON, XML or binary')
    .usage('[options] <inputs...> <output>')
    .argument('<files...>', `the test cases to read, and then the one to write: ${FORMS}`)
    .option('--chunks <count>', 'share the tuples among at most this many chunks', wholeNumber)
    .option('--split', "write a file for each tuple, with its tag in place of %s in the output's name")
    .option('--shuffle', 'put the tuples in a random order')
    .option('--draw <count>', 'draw this many tuples at random, with repeats', wholeNumber)
    .option('--seed <number>', 'the seed of --shuffle and --draw', wholeNumber, 0)
    .option('--unchecked', 'also write a case that breaks the rules of its classes')
    .action(async (files: string[], flags: ConvertFlags): Promise<void> => (await actions()).runConvert(files, flags));
}

function addWrap(vc5: Command): Command {
  return vc5
    .command('wrap')
    .description('make a test case of XMP, ALE, DPX, OpenEXR, MXF, DMCVT or GoPro files, or of any bytes')
    .usage('[options] <inputs...> <output>')
    .argument('<files...>', `the files to wrap, and then the test case to write: ${FORMS}`)
    .option(
      '-E, --kind <[file=]kind>',
      `the kind of the inputs, or of one (repeatable): ${WRAP_KINDS.join(', ')}`,
      collectKind,
    )
    .option('-D, --dark', 'wrap the inputs as dark metadata, whatever they hold')
    .option('-G, --vendor <id>', 'who dark metadata belongs to: four characters or a UUID (default: TEST)')
    .option('--description <text>', "what dark metadata is (default: a fixed phrase and the file's name)")
    .addOption(new Option('--path-and-times', "include each file's path and times").conflicts('fileInfo'))
    .option('-F, --file-info <json>', 'include the paths and times that this file lists')
    .option('-X, --file-sizes <csv>', 'check .b64 inputs against the sizes that this file lists')
    .action(async (files: string[], flags: WrapFlags): Promise<void> => (await actions()).runWrap(files, flags));
}

function addUnwrap(vc5: Command): Command {
  return vc5
    .command('unwrap')
    .description("write a test case's payload, byte for byte")
    .argument('<input>', 'the test case')
    .argument('<output>', 'the file to write')
    .addOption(choiceOption('--kind <kind>', 'take the payload of this kind', PAYLOAD_KINDS))
    .option('--index <number>', 'take this one of several, counting from 1', wholeNumber)
    .action(async (input: string, output: string, flags: UnwrapFlags): Promise<void> =>
      (await actions()).runUnwrap(input, output, flags),
    );
}

function addShow(vc5: Command): Command {
  return vc5
    .command('show')
    .description('print a test case as a tree')
    .argument('<file>', 'the test case')
    .option('--full', 'print long values whole')
    .action(async (file: string, flags: ShowFlags): Promise<void> => (await actions()).runShow(file, flags));
}

function addVerify(vc5: Command): Command {
  return vc5
    .command('verify')
    .description('check test cases, and report each fault')
    .argument('<paths...>', 'test cases, or folders of them')
    .action(async (paths: string[], flags: OutputFlags): Promise<void> => (await actions()).runVerify(paths, flags));
}

function addCompare(vc5: Command): Command {
  return vc5
    .command('compare')
    .description('compare two test cases, or two folders of them, by meaning')
    .argument('<first>', 'a test case or a folder')
    .argument('<second>', 'another')
    .option('--effective', 'ignore chunks and order, and take the last of a tag that repeats')
    .action(async (first: string, second: string, flags: CompareFlags): Promise<void> =>
      (await actions()).runCompare(first, second, flags),
    );
}

function addSuite(vc5: Command): Command {
  return vc5
    .command('suite')
    .description('write a whole set of test cases, as XML and binary, with their hashes')
    .argument('<folder>', 'where to write them')
    .option('--seed <number>', 'the seed of their values', wholeNumber, 0)
    .action(async (folder: string, flags: SeedFlags): Promise<void> => (await actions()).runSuite(folder, flags));
}

export function addVc5Command(program: Command): void {
  const vc5 = program.command('vc5').description('make and check VC-5 metadata test cases (SMPTE ST 2073-7)');
  for (const add of [addConvert, addWrap, addUnwrap, addShow, addVerify, addCompare, addSuite])
    addOutputFlags(add(vc5));
}
