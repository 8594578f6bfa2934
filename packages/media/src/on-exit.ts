const cleanups = new Set<() => void>();

function runCleanups(): void {
  // Newest first, so a process is dead before the file that it writes is removed.
  for (const cleanup of [...cleanups].reverse()) cleanup();
}

/** Runs `cleanup` if the program exits in mid-job, as on an uncaught exception. Returns its cancellation. */
export function onExit(cleanup: () => void): () => void {
  if (cleanups.size === 0) process.once('exit', runCleanups);
  cleanups.add(cleanup);
  return (): void => {
    cleanups.delete(cleanup);
    if (cleanups.size === 0) process.off('exit', runCleanups);
  };
}
