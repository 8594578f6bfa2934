import { resolve } from 'node:path';
import { counted, invalidOption, type JobControls, MezzanineError } from '@wave-mezzanine/core';
import {
  compareVc5,
  comparisonText,
  convertVc5,
  readVc5,
  treeText,
  unwrapVc5,
  type Vc5File,
  type Vc5Input,
  type Vc5Kind,
  type Vc5Verdict,
  verdictsText,
  verifyVc5,
  wrapVc5,
  writeVc5Suite,
} from '@wave-mezzanine/vc5';
import type { OutputFlags } from '../flags/common.js';
import type { CompareFlags, ConvertFlags, SeedFlags, ShowFlags, UnwrapFlags, WrapFlags } from '../flags/vc5.js';
import { type Outcome, runJob } from '../terminal/run-job.js';

function inputsAndOutput(files: readonly string[]): [string[], string] {
  if (files.length < 2) throw new MezzanineError('INVALID_OPTION', 'Expected at least one input, and then the output.');
  return [files.slice(0, -1), files.at(-1)!];
}

function wroteText({ path, classes, tuples, chunks, bytes }: Vc5File): string {
  return `Wrote ${path} (${classes.join(', ')}: ${counted(tuples, 'tuple')} in ${counted(chunks, 'chunk')}, ${counted(bytes, 'byte')})`;
}

function withKinds(paths: readonly string[], { kind: kinds = [], dark }: WrapFlags): Vc5Input[] {
  const inputs = paths.map((path: string): string => resolve(path));
  const own = new Map<string, Vc5Kind>();
  let shared: Vc5Kind | undefined = dark ? 'dark' : undefined;
  for (const { path, kind } of kinds) {
    if (path === undefined && (shared ?? kind) !== kind)
      throw invalidOption('--kind', `FILE=${kind}, since the other inputs are ${shared},`, kind);
    if (path === undefined) shared = kind;
    else if (inputs.includes(resolve(path))) own.set(resolve(path), kind);
    else throw invalidOption('--kind', 'one of the inputs', path);
  }
  return paths.map((path: string): Vc5Input => ({ path, kind: own.get(resolve(path)) ?? shared }));
}

export function runConvert(files: readonly string[], flags: ConvertFlags): Promise<void> {
  return runJob(flags, async (controls: JobControls): Promise<Outcome> => {
    const result = await convertVc5(...inputsAndOutput(files), { ...flags, ...controls });
    return { result, text: result.map(wroteText).join('\n') };
  });
}

export function runWrap(files: readonly string[], flags: WrapFlags): Promise<void> {
  return runJob(flags, async (controls: JobControls): Promise<Outcome> => {
    const [inputs, output] = inputsAndOutput(files);
    const result = await wrapVc5(withKinds(inputs, flags), output, { ...flags, ...controls });
    return { result, text: wroteText(result) };
  });
}

export function runUnwrap(input: string, output: string, flags: UnwrapFlags): Promise<void> {
  return runJob(flags, async (controls: JobControls): Promise<Outcome> => {
    const result = await unwrapVc5(input, output, { ...flags, ...controls });
    return { result, text: `Wrote ${result.path} (${result.kind}: ${counted(result.bytes, 'byte')})` };
  });
}

export function runShow(file: string, flags: ShowFlags): Promise<void> {
  return runJob(flags, async (): Promise<Outcome> => {
    const result = await readVc5(file);
    return { result, text: treeText(result, flags.full) };
  });
}

export function runVerify(paths: readonly string[], flags: OutputFlags): Promise<void> {
  return runJob(flags, async (controls: JobControls): Promise<Outcome> => {
    const result = await verifyVc5(paths, controls);
    return { result, text: verdictsText(result), failed: result.some(({ ok }: Vc5Verdict): boolean => !ok) };
  });
}

export function runCompare(first: string, second: string, flags: CompareFlags): Promise<void> {
  return runJob(flags, async (controls: JobControls): Promise<Outcome> => {
    const result = await compareVc5(first, second, { ...flags, ...controls });
    return { result, text: comparisonText(result), failed: !result.same };
  });
}

export function runSuite(folder: string, flags: SeedFlags): Promise<void> {
  return runJob(flags, async (controls: JobControls): Promise<Outcome> => {
    const result = await writeVc5Suite(folder, { ...flags, ...controls });
    return {
      result,
      text: `Wrote ${counted(result.files.length, 'file')} in ${folder}, and their hashes in ${result.hashes}`,
    };
  });
}
