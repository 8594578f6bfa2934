import { MezzanineError } from '@wave-mezzanine/core';
import { diskFull } from '../files/write-outputs.js';

const LINES_KEPT = 6;
/** What a shell exits with when its program got SIGKILL or SIGTERM. A wrapper script passes that on. */
const SHELL_SIGNALS: Readonly<Record<number, string>> = { 137: 'SIGKILL', 143: 'SIGTERM' };
const CHECK_MEMORY = 'Unless someone stopped it, check that the machine has enough memory.';

/** Windows gives a process that crashed, ran out of memory or lost its console one of its own status codes. */
const isWindowsStatus = (status: number): boolean => status >>> 24 === 0xc0;

/** What a tool has printed on stderr, and what its exit means in the light of that. */
export class ToolLog {
  /** Its last errors. */
  readonly errors: string[] = [];
  /** It has been seen to start writing, which shows only where it logs more than errors. */
  private underWay = false;
  private gaveUp = false;

  add(line: string): void {
    this.underWay ||= line.startsWith('[info] Output #0');
    this.gaveUp ||= /^(\[[^\]]+\] )*(\[fatal\]|Conversion failed!$)/.test(line);
    if (line === '' || line === this.errors.at(-1) || /\[(info|warning)\]/.test(line)) return;
    if (this.errors.push(line) > LINES_KEPT) this.errors.shift();
  }

  /** Why it failed, if it did. The error has a `cause` where something outside stopped the tool. */
  failure(name: string, status: number | null, signal: NodeJS.Signals | null): MezzanineError | undefined {
    const log = this.errors;
    // Some versions exit with 0 after failing to write the end of a file.
    const noRoom = /: (No space left on device|Disk quota exceeded|File too large)$/m;
    if (signal === 'SIGXFSZ' || noRoom.test(log.join('\n'))) return diskFull('the output', log);
    const stopped = (how: string, cause: unknown): MezzanineError =>
      new MezzanineError('FFMPEG_FAILED', `${name} ${how}.`, { remedy: CHECK_MEMORY, log, cause });

    const killedBy = signal ?? SHELL_SIGNALS[status!];
    if (killedBy || status === null) return stopped(`was killed by ${killedBy}`, killedBy);
    if (status === 0 && !/^(\[[^\]]+\] )*Error (writing trailer|closing file)/m.test(log.join('\n'))) return undefined;
    // FFmpeg catches SIGINT and SIGTERM, and then exits with 255. Since version 7 some of its own errors give that too.
    if (status === 255 && !this.gaveUp) return stopped('was stopped by a signal', 'SIGTERM');
    if (isWindowsStatus(status))
      return stopped(`crashed or was killed, with status 0x${(status >>> 0).toString(16).toUpperCase()}`, status);
    // Windows has no signals: a killed process exits with 1, as a failed one does, but has no chance to say why.
    // Whole files log errors too, so once the work is under way only FFmpeg's last word counts.
    const saidWhy = this.gaveUp || (log.length > 0 && !this.underWay);
    if (status !== 0 && !saidWhy)
      return stopped(`ended with exit code ${status} and gave no reason, so it was probably killed`, status);
    return new MezzanineError('FFMPEG_FAILED', `${name} failed with exit code ${status}.`, { log });
  }
}
