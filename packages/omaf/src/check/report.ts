import { counted, isMezzanineError } from '@wave-mezzanine/core';

/** What can be wrong with OMAF content. Later releases may add more. */
export type OmafFaultKind = 'damaged' | 'signalling' | 'timing' | 'decoding' | 'merging' | 'tile-code';

/** One thing that is wrong. */
export interface OmafFault {
  /** A stable name for what is wrong. */
  readonly kind: OmafFaultKind;
  /** For people. It may quote text from the content. */
  readonly message: string;
  /** The tracks or images that have the fault, such as `track 49`. */
  readonly places: readonly string[];
}

/** What `verifyOmaf` found. */
export interface OmafReport {
  /** The file or MPD, as it was given. */
  readonly path: string;
  /** Whether there is no fault. */
  readonly ok: boolean;
  /** Tells this report from that of a mezzanine. */
  readonly kind: 'omaf';
  /** What the content is, such as `viewport-dependent DASH, cubemap, mono`. */
  readonly description: string;
  /** How many extractors, whole pictures and still images were decoded without a fault. */
  readonly decoded: number;
  /** How many pictures those gave, in all their qualities. */
  readonly pictures: number;
  /** How many tile streams were decoded alone, to compare with the merged pictures. */
  readonly tiles: number;
  /** How many of the tiles' QR codes were read. */
  readonly codes: number;
  /** Everything that is wrong. */
  readonly faults: readonly OmafFault[];
  /** What is worth knowing and is no fault, such as a check that could not be made. */
  readonly notes: readonly string[];
}

export type Complain = (message: string) => void;

const CONTENT_ERRORS = ['INPUT_UNREADABLE', 'SOURCE_DAMAGED', 'SOURCE_UNSUPPORTED', 'LIMIT_EXCEEDED'];

/** Where each check leaves what it has to say. A fault that many tracks share is listed once. */
export class Findings {
  readonly counts = { decoded: 0, pictures: 0, tiles: 0, codes: 0 };
  readonly notes = new Set<string>();
  private readonly byMessage = new Map<string, { kind: OmafFaultKind; places: Set<string> }>();

  get faults(): OmafFault[] {
    const faults: OmafFault[] = [];
    for (const [message, { kind, places }] of this.byMessage) faults.push({ kind, message, places: [...places] });
    return faults;
  }

  about(place: string, kind: OmafFaultKind): Complain {
    return (message: string): void => {
      if (!this.byMessage.has(message)) this.byMessage.set(message, { kind, places: new Set() });
      this.byMessage.get(message)!.places.add(place);
    };
  }

  /** What cannot be read is a fault of that place, and the other checks go on. */
  async attempt<Result>(place: string, check: () => Result | Promise<Result>): Promise<Result | undefined> {
    try {
      return await check();
    } catch (error) {
      if (!isMezzanineError(error) || !CONTENT_ERRORS.includes(error.code)) throw error;
      this.about(place, 'damaged')(error.message.replace(`${place}: `, ''));
      return undefined;
    }
  }
}

const [PLACES_SHOWN, FAULTS_SHOWN] = [3, 20];

function faultLine({ places, message }: OmafFault): string {
  const more = places.length > PLACES_SHOWN ? ` and ${places.length - PLACES_SHOWN} more` : '';
  return `fault: ${places.slice(0, PLACES_SHOWN).join(', ')}${more}: ${message}`;
}

/** The text that `mezzanine omaf verify` prints for a file. */
export function omafReportText({
  ok,
  path,
  description,
  decoded,
  pictures,
  tiles,
  codes,
  faults,
  notes,
}: OmafReport): string {
  const lines = [
    description,
    `${counted(pictures, 'picture')} decoded from ${counted(decoded, 'stream')}`,
    ...(tiles > 0 ? [`${counted(tiles, 'tile stream')} decoded alone, and ${counted(codes, 'code')} read`] : []),
    ...faults.slice(0, FAULTS_SHOWN).map(faultLine),
    ...(faults.length > FAULTS_SHOWN
      ? [`and ${counted(faults.length - FAULTS_SHOWN, 'more fault')}, which --json lists`]
      : []),
    ...notes.map((note: string): string => `note: ${note}`),
  ];
  return [`${ok ? 'ok' : 'FAILED'}  ${path}`, ...lines].join('\n  ');
}
