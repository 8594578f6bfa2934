import { counted, type JobControls, MezzanineError, parseOptions } from '@wave-mezzanine/core';
import { z } from 'zod';
import { readChunks, writeFiles } from '../forms/case-file.js';
import { PAYLOAD_KINDS, type PayloadKind, PAYLOADS, type Vc5Kind } from '../payloads/kinds.js';
import { payloadOf } from '../payloads/payload-class.js';
import { type Chunk, isParent } from '../tree/tuple.js';

/** Which payload `unwrapVc5` takes, where a test case has several. */
export interface UnwrapVc5Options extends JobControls {
  /** Takes only payloads of this kind. */
  readonly kind?: Exclude<Vc5Kind, 'gpmf'> | undefined;
  /** Takes this one of them, counting from 1. */
  readonly index?: number | undefined;
}

/** A payload that was written. */
export interface Vc5Payload {
  /** Its path. */
  readonly path: string;
  /** Its kind. */
  readonly kind: Vc5Kind;
  /** Its length. */
  readonly bytes: number;
}

interface Found {
  readonly kind: PayloadKind;
  readonly bytes: Buffer;
}

const schema = z.object({ kind: z.enum(PAYLOAD_KINDS).optional(), index: z.int().min(1).optional() });

function payloadsIn({ children }: Chunk): Found[] {
  const found: Found[] = [];
  for (const holder of children.filter(isParent)) {
    const kind = PAYLOAD_KINDS.find((known: PayloadKind): boolean => PAYLOADS[known].classTag === holder.tag);
    const bytes = kind && payloadOf(kind, holder);
    if (bytes) found.push({ kind, bytes });
  }
  return found;
}

/** Writes the extrinsic or dark payload of a test case, byte for byte. */
export async function unwrapVc5(input: string, output: string, options: UnwrapVc5Options = {}): Promise<Vc5Payload> {
  const { kind, index } = parseOptions('unwrapVc5', schema, options);
  const all = (await readChunks(input)).flatMap(payloadsIn);
  if (all.length === 0) {
    throw new MezzanineError('SOURCE_UNSUPPORTED', `"${input}" has no extrinsic or dark payload.`, {
      remedy: 'Intrinsic and streaming metadata are tuples, which `show` prints and `convert` writes in another form.',
    });
  }
  const matches = all.filter((found: Found): boolean => kind === undefined || found.kind === kind);
  const chosen = index === undefined && matches.length > 1 ? undefined : matches[(index ?? 1) - 1];
  if (!chosen) {
    const kinds = all.map((found: Found): string => found.kind).join(', ');
    throw new MezzanineError('INVALID_OPTION', `"${input}" has ${counted(all.length, 'payload')}: ${kinds}.`, {
      remedy: 'Choose one with --kind, --index or both.',
    });
  }
  await writeFiles(new Map([[output, chosen.bytes]]), { inputs: [input], signal: options.signal });
  return { path: output, kind: chosen.kind, bytes: chosen.bytes.length };
}
