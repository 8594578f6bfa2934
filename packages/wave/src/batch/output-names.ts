import { join, resolve } from 'node:path';
import { type JobControls, MezzanineError } from '@wave-mezzanine/core';
import { areOneFile, foldedName, type Place, placeOf, refusesName, windowsObjection } from '@wave-mezzanine/media';
import { invalidLadder } from '../ladder/ladder.js';
import type { PlannedStream } from './plan-batch.js';

export interface NameCheckOptions extends Pick<JobControls, 'onNotice'> {
  /** The ladder's entry that asked for a stream, as errors give it. */
  readonly entryOf?: ((stream: PlannedStream) => string) | undefined;
}

interface Output {
  readonly stream: PlannedStream;
  readonly place: Place;
}

/** The same for streams that would be the same video. */
export function contentOf({ source, resolution, frameRate, duration, seek, label, tonemap }: PlannedStream): string {
  return JSON.stringify([resolve(source), resolution, frameRate, duration, seek, label, tonemap]);
}

/** Gives each name that Windows objects to, and throws for one that cannot be used here either. */
function* forbiddenNames(outputs: readonly Output[], { entryOf }: NameCheckOptions): Generator<string> {
  const tried = new Set<string>();
  for (const { stream, place } of outputs) {
    for (const name of place.names) {
      const objection = windowsObjection(name);
      if (objection === undefined) continue;
      const question = join(place.folder, objection);
      if (!tried.has(question) && refusesName(place.folder, name)) {
        const fault = `"${stream.output}" cannot be written there: ${objection}.`;
        if (windowsObjection(`_${stream.label}_`) === undefined)
          throw new MezzanineError('INVALID_OPTION', fault, { remedy: 'Choose another prefix.' });
        throw invalidLadder(entryOf?.(stream) ?? 'the plan', fault, 'Choose another label.');
      }
      tried.add(question);
      yield `"${stream.output}" cannot be copied to Windows under that name: ${objection}.`;
    }
  }
}

/** Gives each pair of names that some disks would take for one, and throws for a pair that this disk does. */
function* likeNames(outputs: readonly Output[], { entryOf }: NameCheckOptions): Generator<string> {
  const seen = new Map<string, Output[]>();
  for (const output of outputs) {
    const { stream, place } = output;
    const key = foldedName(join(place.folder, ...place.names));
    const alike = seen.get(key) ?? [];
    for (const earlier of alike) {
      if (contentOf(earlier.stream) === contentOf(stream)) continue;
      const pair = `"${stream.output}" and "${earlier.stream.output}"`;
      if (areOneFile(earlier.place, place)) {
        throw invalidLadder(
          entryOf?.(stream) ?? 'the plan',
          `${pair} are the same file on this disk, so one stream would replace the other.`,
          'Give one of them a label or prefix that differs in more than case.',
        );
      }
      yield `${pair} differ only in case or in how an accent is encoded, so a copy on Windows or macOS may lose one of them.`;
    }
    seen.set(key, [...alike, output]);
  }
}

/**
 * Refuses names that would fail, or overwrite each other, where they are to be written. Those that would do so only
 * on another system get a notice, since the batch itself comes out right.
 */
export function checkOutputNames(plan: readonly PlannedStream[], options: NameCheckOptions): void {
  const outputs = plan.map((stream: PlannedStream): Output => ({ stream, place: placeOf(stream.output) }));
  for (const check of [forbiddenNames, likeNames]) {
    const [first, ...others] = check(outputs, options);
    const more = others.length > 0 ? ` The plan has ${others.length} more like it.` : '';
    if (first) options.onNotice?.({ code: 'NAME_NOT_PORTABLE', message: first + more });
  }
}
