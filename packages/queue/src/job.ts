import { fingerprintOf, plannedStreamSchema, type StreamFailure } from '@wave-mezzanine/wave';
import { z } from 'zod';

/** One stream and its settings. It has no field that could name code, and unknown fields are refused. */
export const jobSchema = z.strictObject({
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

export type JobData = z.output<typeof jobSchema>;

/** The same work has the same id, so Redis itself refuses a duplicate. */
export function jobId({ stream, settings }: JobData): string {
  return `stream-${fingerprintOf([stream, settings])}`;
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
