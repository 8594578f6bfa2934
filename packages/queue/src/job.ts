import { parseOptions } from '@wave-mezzanine/core';
import {
  fingerprintOf,
  plannedStreamSchema,
  pluginIdentities,
  type PluginReference,
  type StreamFailure,
} from '@wave-mezzanine/wave';
import { z } from 'zod';

/** One stream and its settings. No job has a field that could name code, and unknown fields are refused. */
const firstFormat = z.strictObject({
  formatVersion: z.literal(1),
  stream: plannedStreamSchema,
  settings: z.strictObject({
    profile: z.string().optional(),
    codec: z.string().optional(),
    version: z.number().optional(),
    specVersion: z.number().optional(),
    without: z.array(z.string()).readonly().optional(),
    force: z.boolean().optional(),
    metadataOnly: z.boolean().optional(),
    verify: z.boolean().optional(),
    sourceColour: z.string().optional(),
    sourceRate: z.string().optional(),
    sourceAudio: plannedStreamSchema.shape.source.optional(),
  }),
  commandLine: z.string().optional(),
});

const LATER_SETTINGS = {
  pieceLength: z.string().optional(),
  pixelFormat: z.string().optional(),
  sar: z.string().optional(),
};

const secondFormat = firstFormat.extend({
  formatVersion: z.literal(2),
  settings: firstFormat.shape.settings.extend(LATER_SETTINGS),
  /** From `pluginsFingerprint`. It can only be compared with the worker's own. */
  plugins: z.string().optional(),
});

const jobSchema = z.discriminatedUnion('kind', [
  secondFormat.extend({ kind: z.literal('stream') }),
  secondFormat.extend({ kind: z.literal('piece'), piece: z.union([z.int().min(0), z.literal('sound')]) }),
  secondFormat.extend({ kind: z.literal('join') }),
]);

export type JobData = z.output<typeof jobSchema>;

/** Checks a job of either format. */
export function parseJob(data: unknown): JobData {
  if ((data as { formatVersion?: unknown } | null)?.formatVersion !== 1) return parseOptions('job', jobSchema, data);
  return { ...parseOptions('job', firstFormat, data), formatVersion: 2, kind: 'stream' };
}

/** A job as it goes on the queue: in format 1 where that can say it all, so that an older worker can take it. */
export function storedJob(job: JobData): unknown {
  const { kind, plugins, stream, settings, commandLine } = job;
  const isLater = Object.entries(settings).some(
    ([name, value]: [string, unknown]): boolean => name in LATER_SETTINGS && value !== undefined,
  );
  if (kind !== 'stream' || plugins !== undefined || isLater) return job;
  return { formatVersion: 1, stream, settings, commandLine };
}

/** The same work has the same id, so Redis itself refuses a duplicate. */
export function jobId(job: JobData): string {
  const { kind, stream, settings, plugins } = job;
  const id = `${kind}-${fingerprintOf([stream, settings, ...(plugins === undefined ? [] : [plugins])])}`;
  return job.kind === 'piece' ? `${id}-${job.piece}` : id;
}

/** Stands for the plugins' files and options, in their order. No plugins have none. */
export async function pluginsFingerprint(plugins: readonly PluginReference[] = []): Promise<string | undefined> {
  return plugins.length > 0 ? fingerprintOf(await pluginIdentities(plugins)) : undefined;
}

/** BullMQ keeps only an error's message. */
export function encodeFailure(failure: StreamFailure): Error {
  return new Error(JSON.stringify(failure));
}

/** A reason that is not one of ours is the queue's own, as when a job's workers keep dying. */
export function decodeFailure(reason: string): StreamFailure {
  return reason.startsWith('{')
    ? (JSON.parse(reason) as StreamFailure)
    : { code: 'QUEUE_UNAVAILABLE', message: reason, log: [] };
}
