import { extname } from 'node:path';
import { type JobControls, parseOptions } from '@wave-mezzanine/core';
import { decodeText } from '@wave-mezzanine/media';
import { z } from 'zod';
import { checkClasses } from '../check/check-classes.js';
import { Faults } from '../check/faults.js';
import { readItems, type Vc5File, writeCases } from '../forms/case-file.js';
import { formOf } from '../forms/forms.js';
import { readCameraMetadata } from '../payloads/gopro.js';
import { readDpxHeader, readExrHeader } from '../payloads/images.js';
import { kindOf, PAYLOAD_KINDS, type PayloadKind, PAYLOADS, type Vc5Kind } from '../payloads/kinds.js';
import { MXF_HEAD_BYTES, readPictureDescriptor } from '../payloads/klv.js';
import { payloadClass, payloadOf } from '../payloads/payload-class.js';
import { type FileInfo, fileLeaves, infoFromDisk, readFileInfo, readFileSizes } from '../payloads/side-files.js';
import { damaged, type SourceFile, unsupported, withSourceFile } from '../payloads/source-file.js';
import { chunkOf } from '../tree/arrange.js';
import { allows } from '../tree/classes.js';
import { isChunk, type Item, type Tuple } from '../tree/tuple.js';
import { ValueFault } from '../values/numbers.js';
import { parseBase64 } from '../values/value-text.js';

/** A file to wrap, with its kind. */
export interface Vc5Input {
  /** Its path. A name that ends in `.b64` holds the payload itself, in base64. */
  readonly path: string;
  /** The default is what its first bytes, or else its name, show it to be. */
  readonly kind?: Vc5Kind | undefined;
}

/** How `wrapVc5` describes its payloads. */
export interface WrapVc5Options extends JobControls {
  /** Who dark metadata belongs to: four characters or a UUID. The default is `TEST`. */
  readonly vendor?: string | undefined;
  /** What dark metadata is. The default is a fixed phrase and the file's name. */
  readonly description?: string | undefined;
  /** Includes each file's path and times, in the classes that have a place for them. */
  readonly pathAndTimes?: boolean | undefined;
  /** A JSON file of `{name: {PATH, FCDT, FMDT}}`, which gives the paths and times to include. */
  readonly fileInfo?: string | undefined;
  /** A CSV file of `filename,size`, against which base64 inputs are checked. */
  readonly fileSizes?: string | undefined;
}

const optionalText = z.string().optional();
const schema = z.object({
  inputs: z.array(z.object({ path: z.string(), kind: z.enum([...PAYLOAD_KINDS, 'gpmf']).optional() })).min(1),
  vendor: optionalText,
  description: optionalText,
  pathAndTimes: z.boolean().optional(),
  fileInfo: optionalText,
  fileSizes: optionalText,
});

interface Context extends WrapVc5Options {
  readonly infoOf: ((input: string) => FileInfo | Promise<FileInfo>) | undefined;
  readonly sizeOf: ((input: string) => number) | undefined;
}

type Notify = (message: string) => void;

const readWhole = (file: SourceFile): Promise<Buffer> => file.read(0, file.size);
const EXTRACTORS: Partial<Record<PayloadKind, (file: SourceFile, notify: Notify) => Promise<Buffer>>> = {
  dpx: readDpxHeader,
  aces: readExrHeader,
  mxf: readPictureDescriptor,
};

async function readBase64(file: SourceFile, size: number | undefined): Promise<Buffer> {
  try {
    const bytes = parseBase64(decodeText(await readWhole(file)));
    if (size === undefined || size === bytes.length) return bytes;
    throw damaged(file.path, `it holds ${bytes.length} bytes, and the list of sizes says ${size}`);
  } catch (error) {
    throw error instanceof ValueFault ? damaged(file.path, 'it is not base64') : error;
  }
}

async function tuplesOf(file: SourceFile, stated: Vc5Kind | undefined, context: Context): Promise<readonly Tuple[]> {
  const { path } = file;
  const notify: Notify = (message: string): void =>
    context.onNotice?.({ code: 'VC5_WRAP', message: `${path}: ${message}.` });
  const decoded = extname(path).toLowerCase() === '.b64' ? await readBase64(file, context.sizeOf?.(path)) : undefined;
  const kind = stated ?? kindOf(decoded ?? (await file.read(0, MXF_HEAD_BYTES)), path);
  if (kind === undefined)
    throw unsupported(path, 'it is of no known kind', 'Name its kind with --kind, or use --dark for any bytes.');
  if (kind === 'case')
    return (await readItems(path, context)).flatMap((item: Item): readonly Tuple[] =>
      isChunk(item) ? item.children : [item],
    );

  let classes: Tuple[];
  if (kind === 'gpmf') classes = await readCameraMetadata(file, notify);
  else {
    const bytes = decoded ?? (await (EXTRACTORS[kind] ?? readWhole)(file, notify));
    const info = allows(PAYLOADS[kind].classTag, 'PATH') ? await context.infoOf?.(path) : undefined;
    const holder = payloadClass(kind, bytes, path, { ...context, file: info && fileLeaves(info) });
    if (!payloadOf(kind, holder)!.equals(bytes))
      notify("VC-5 does not keep how a set's length was written, so `unwrap` gives it in the fewest bytes");
    classes = [holder];
  }
  const faults = new Faults(path, 'line');
  await checkClasses([chunkOf(classes)], faults);
  faults.notify(context.onNotice);
  return classes;
}

/**
 * Makes a test case of real files, with a class for each, in one chunk. An input that is itself a test case adds its
 * tuples. The output's extension gives its form.
 */
export async function wrapVc5(
  inputs: readonly (string | Vc5Input)[],
  output: string,
  options: WrapVc5Options = {},
): Promise<Vc5File> {
  const named = Array.isArray(inputs)
    ? inputs.map((input: unknown): unknown => (typeof input === 'string' ? { path: input } : input))
    : inputs;
  const {
    inputs: files,
    pathAndTimes,
    fileInfo,
    fileSizes,
  } = parseOptions('wrapVc5', schema, { ...options, inputs: named });
  formOf(output);
  const context: Context = {
    ...options,
    infoOf: fileInfo !== undefined ? await readFileInfo(fileInfo) : pathAndTimes ? infoFromDisk : undefined,
    sizeOf: fileSizes === undefined ? undefined : await readFileSizes(fileSizes),
  };
  const parts: (readonly Tuple[])[] = [];
  for (const { path, kind } of files)
    parts.push(
      await withSourceFile(path, options.signal, (file: SourceFile): Promise<readonly Tuple[]> =>
        tuplesOf(file, kind, context),
      ),
    );
  const read = [...files.map(({ path }: Vc5Input): string => path), fileInfo ?? [], fileSizes ?? []].flat();
  const [written] = await writeCases(new Map([[output, [chunkOf(parts.flat())]]]), {
    inputs: read,
    signal: options.signal,
  });
  return written!;
}
