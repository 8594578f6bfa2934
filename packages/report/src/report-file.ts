import { writeFile } from 'node:fs/promises';
import { writeOutputs } from '@wave-mezzanine/media';

/** Does `work`, and writes a page about its result if `path` is given. A path that cannot be written fails first. */
export async function withReportFile<Result>(
  path: string | undefined,
  guards: { readonly inputs: readonly string[]; readonly signal: AbortSignal | undefined },
  work: () => Result | Promise<Result>,
  page: (result: Result, signal: AbortSignal | undefined) => string | Promise<string>,
): Promise<Result> {
  if (path === undefined) return work();
  return writeOutputs([path], guards, async ([partial]: readonly [string]): Promise<Result> => {
    const result = await work();
    await writeFile(partial, await page(result, guards.signal));
    return result;
  });
}
