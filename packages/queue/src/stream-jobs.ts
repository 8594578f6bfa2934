import { MezzanineError } from '@wave-mezzanine/core';
import {
  type BatchControls,
  type BatchOptions,
  joinStream,
  type PieceNumber,
  type PlannedStream,
  runBatch,
  runPiece,
  type StreamOutcome,
} from '@wave-mezzanine/wave';
import { confine, confinePath } from './confine.js';
import { type JobData, pluginsFingerprint } from './job.js';

/** What a worker brings to a job. */
export interface StreamJobContext extends BatchControls, Pick<BatchOptions, 'check' | 'plugins'> {
  readonly root: string;
  /** The fingerprint of its plugins, when it loaded them. */
  readonly loadedPlugins: string | undefined;
}

async function refuseOtherPlugins(
  wanted: string | undefined,
  { plugins, loadedPlugins }: StreamJobContext,
): Promise<void> {
  // Node keeps running the code that it loaded, while a stream's state would record the new file.
  if ((await pluginsFingerprint(plugins)) !== loadedPlugins) {
    throw new MezzanineError('PLUGIN_FAILED', "A plugin's file has changed since this worker loaded it.", {
      remedy: 'Start the worker again.',
    });
  }
  if (wanted === loadedPlugins) return;
  const [theirs, ours] = [wanted ? 'plugins' : 'no plugins', loadedPlugins ? (wanted ? 'others' : 'some') : 'none'];
  throw new MezzanineError('INVALID_OPTION', `The job was submitted with ${theirs}, and this worker has ${ours}.`, {
    remedy: 'Give the batch and every worker the same --plugin files and options, in the same order.',
  });
}

/** Checks that this worker may do the job, and gives it as a batch takes it. */
async function accept(job: JobData, context: StreamJobContext): Promise<[PlannedStream, BatchOptions]> {
  const { root, check, plugins, signal, onNotice, onProgress } = context;
  const { verify, ...making } = job.settings;
  if (verify && !check)
    throw new MezzanineError('INVALID_OPTION', 'The job asks for verification, and this worker has no check.');
  await refuseOtherPlugins(job.plugins, context);
  const options = {
    // The batch checks their values, as it does anyone's.
    ...(making as BatchOptions),
    sourceAudio: making.sourceAudio && (await confinePath(making.sourceAudio, root)),
    commandLine: job.commandLine,
    check: verify ? check : undefined,
    ...{ plugins, signal, onNotice, onProgress },
  };
  return [await confine(job.stream, root), options];
}

export async function runStreamJob(job: JobData, context: StreamJobContext): Promise<StreamOutcome> {
  const [stream, options] = await accept(job, context);
  return (await runBatch([stream], options)).streams[0]!;
}

export async function runPieceJob(
  job: JobData & { piece: PieceNumber },
  context: StreamJobContext,
): Promise<StreamOutcome> {
  const [stream, options] = await accept(job, context);
  return runPiece(stream, job.piece, options);
}

export async function runJoinJob(job: JobData, context: StreamJobContext): Promise<StreamOutcome> {
  return (await joinStream(...(await accept(job, context)))).streams[0]!;
}
