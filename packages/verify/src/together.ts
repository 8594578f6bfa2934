/** Runs tasks side by side. When one fails, the signal that they were given stops the others. */
export async function together<Tasks extends readonly unknown[]>(
  outer: AbortSignal | undefined,
  start: (signal: AbortSignal) => Tasks,
): Promise<{ -readonly [Index in keyof Tasks]: Awaited<Tasks[Index]> }> {
  const ending = new AbortController();
  try {
    return await Promise.all(start(outer ? AbortSignal.any([outer, ending.signal]) : ending.signal));
  } finally {
    ending.abort();
  }
}
