import { type Command, Option } from 'commander';

export interface KeyFlags {
  readonly key?: string;
  readonly keyFile?: string;
}

/** The value is checked later, because the parser's own errors would quote it. */
export function addKeyFlags(command: Command, form: string, description: string): Command {
  return command
    .option(`--key <${form}>`, description)
    .addOption(
      new Option('--key-file <file>', 'a file that holds the same, so that other users cannot see it').conflicts('key'),
    );
}
