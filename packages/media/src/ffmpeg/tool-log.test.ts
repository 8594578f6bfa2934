import { expect, test } from 'vitest';
import { ToolLog } from './tool-log.js';
import { wasStopped } from './tool-process.js';

const WRITING = "[info] Output #0, rawvideo, to 'pipe:3':";
const HARMLESS = '[h264] [error] non-existing PPS 0 referenced';

test.each([
  ['ended by the Task Manager', 1, [WRITING], true],
  ['ended before it said anything', 1, [], true],
  ['ended after errors that it had got over', 1, [HARMLESS, WRITING, HARMLESS], true],
  ['ended by PowerShell', 0xffffffff, [WRITING], true],
  ['crashed on Windows', 0xc0000005, [HARMLESS], true],
  ['killed under a wrapper script', 137, ['Killed'], true],
  ['ended by SIGTERM', 255, [WRITING], true],
  ['unable to open its input', 1, ['file:a.mp4: Invalid data found when processing input'], false],
  ['unable to open its input, with a long code', 0xbebbb1b7, ['[in#0] [error] Error opening input'], false],
  ['stopped by a bad frame', 1, [WRITING, '[fatal] file:a.mp4: corrupt decoded frame in stream 0'], false],
  ['stopped by a bad packet', 183, [WRITING, HARMLESS, '[info] Conversion failed!'], false],
  ['stopped by an error whose code is 255', 255, [WRITING, HARMLESS, '[info] Conversion failed!'], false],
  ['unable to finish its file', 0, ['[out#0/mp4] Error writing trailer: Input/output error'], false],
])('a tool that was %s', (_name, status, lines, stopped) => {
  const log = new ToolLog();
  for (const line of lines) log.add(line);
  const failure = log.failure('ffmpeg', status, null)!;
  expect([failure.code, wasStopped(failure)]).toEqual(['FFMPEG_FAILED', stopped]);
});
