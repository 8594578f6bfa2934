import { buffer } from 'node:stream/consumers';
import { MezzanineError, throwIfAborted } from '@wave-mezzanine/core';
import { findOnPath, ToolProcess } from '@wave-mezzanine/media';
import type { Speech, SpeechEngine, SpeechRequest } from './speech-engine.js';
import { speechOfWav } from './wav-speech.js';

const PROGRAM = 'espeak-ng';
const UTF_8 = ['-b', '1'];

/** Over a hundred languages, by the `espeak-ng` program on the PATH. */
export const espeakEngine: SpeechEngine = {
  name: 'espeak',
  async speak({ text, language, signal }: SpeechRequest): Promise<Speech> {
    const program = findOnPath(PROGRAM);
    if (program === undefined) {
      throw new MezzanineError('SPEECH_FAILED', `speaking "${language}" needs ${PROGRAM}, which is not on the PATH.`, {
        remedy: `Install it, as with "apt install ${PROGRAM}" or "brew install ${PROGRAM}". Only English is built in.`,
      });
    }
    const args = ['-v', language.toLowerCase(), ...UTF_8, '--stdin', '--stdout'];
    const tool = new ToolProcess(program, args, { stdin: 'pipe', stdout: 'pipe', signal });
    // Between double brackets it would read phoneme codes.
    tool.child.stdin!.end(`${text.replace(/\[(?=\[)/g, '[ ')}\n`);
    const output = buffer(tool.child.stdout!).catch((): Buffer => Buffer.alloc(0));
    const failure = await tool.ended;
    throwIfAborted(signal);
    if (!failure) return speechOfWav(await output);
    throw new MezzanineError('SPEECH_FAILED', `it cannot speak "${language}". ${tool.log.at(-1) ?? failure.message}`, {
      remedy: `"${PROGRAM} --voices" lists its languages.`,
    });
  },
};
