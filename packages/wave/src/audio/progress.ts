import type { JobControls, Progress } from '@wave-mezzanine/core';

/** The controls of one pass, which reports as the share `from` to `to` of a job of `totalFrames`. */
export function passControls(job: JobControls, totalFrames: number, from: number, to: number): JobControls {
  const onProgress = (pass: Progress): void => {
    const left = 1 - to + (to - from) * (1 - pass.frames / pass.totalFrames);
    job.onProgress?.({ frames: Math.floor(totalFrames * (1 - left)), totalFrames });
  };
  return { signal: job.signal, onNotice: job.onNotice, onProgress };
}
