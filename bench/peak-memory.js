// Preloaded into a Node program, this records its peak memory in bytes.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';

const STATUS = '/proc/self/status';

/** On Linux, `maxRSS` starts at that of the program that started this one. */
const peakKilobytes = () =>
  existsSync(STATUS) ? Number(/VmHWM:\s*(\d+)/.exec(readFileSync(STATUS, 'utf8'))[1]) : process.resourceUsage().maxRSS;

process.on('exit', () => writeFileSync(process.env.PEAK_MEMORY_FILE, String(1024 * peakKilobytes())));
