import { type Command, InvalidArgumentError, Option } from 'commander';

/** Flags that every job takes. */
export interface OutputFlags {
  readonly json?: boolean;
  readonly quiet?: boolean;
  readonly debug?: boolean;
}

export type Switch = 'enabled' | 'disabled';

export function parseChoice<Choice extends string>(value: string, choices: readonly Choice[]): Choice {
  const choice = choices.find((candidate: Choice): boolean => candidate === value.trim().toLowerCase());
  if (choice === undefined) throw new InvalidArgumentError(`Expected ${choices.join(', ')}.`);
  return choice;
}

/** An option that takes one of a few words, in any case. */
export function choiceOption(flags: string, description: string, choices: readonly string[]): Option {
  return new Option(flags, description)
    .choices(choices)
    .argParser((value: string): string => parseChoice(value, choices));
}

export function switchOption(flags: string, description: string): Option {
  return choiceOption(flags, description, ['enabled', 'disabled']).default('disabled');
}

export function wholeNumber(value: string): number {
  if (!/^\s*\d{1,15}\s*$/.test(value)) throw new InvalidArgumentError('Expected a whole number.');
  return Number(value);
}

export function decimalNumber(value: string): number {
  // 1,000 could be one or a thousand.
  if (!/^\s*\d{1,15}(\.\d+|,\d{1,2})?\s*$/.test(value))
    throw new InvalidArgumentError('Expected a number, such as 203 or 2.5.');
  return Number(value.replace(',', '.'));
}

/** For an option that may be given more than once. */
export function collect(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, value];
}

export function addOutputFlags(command: Command): Command {
  return command
    .optionsGroup('Output:')
    .option('--json', 'print the result, or the error, as JSON on stdout')
    .option('--quiet', 'print no progress and no notices')
    .option('--debug', 'print a stack with an error');
}

export interface ReleaseFlags {
  readonly version: number;
  readonly specVersion: number;
}

export function addReleaseFlags(command: Command): Command {
  return command
    .optionsGroup('Metadata:')
    .option('-v, --version <number>', 'the number of the mezzanine release', wholeNumber, 0)
    .option('--spec-version <number>', 'the version of the annotation specification', wholeNumber, 0);
}
