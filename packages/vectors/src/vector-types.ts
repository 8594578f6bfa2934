import type { BatchControls, StreamFailure } from '@wave-mezzanine/wave';

/** Which vectors of a matrix are wanted. */
export interface VectorChoice {
  /** Families of frame rates, each by its name, such as `15_30_60`, or by one of its rates. Default: all three. */
  readonly families?: readonly (string | number)[] | undefined;
  /** Stream IDs, the names of switching sets, or `chunked`. What they are made from is made too. Default: all. */
  readonly only?: readonly (string | number)[] | undefined;
  /** As `only`, for what to leave out. What would be made from them is left out too. */
  readonly skip?: readonly (string | number)[] | undefined;
  /** The start of every mezzanine's name, such as `film_`. Default: the matrix's. */
  readonly prefix?: string | undefined;
  /** How to encrypt the rows that ask for it and name no scheme. Default: `cenc`. */
  readonly scheme?: 'cenc' | 'cbcs' | undefined;
  /** More switching sets than WAVE's: each one's name, and the IDs of its rows. */
  readonly switchingSets?: Readonly<Record<string, readonly (string | number)[]>> | undefined;
}

/** A vector that a matrix asks for. */
export interface ListedVector {
  /** Its Stream ID, its name if it is a switching set, or `chunked`. */
  readonly id: string;
  /** Its folder under the output, without the date, such as `cfhd_sets/15_30_60/t1`. */
  readonly folder: string;
  /** The names of the files that it is made from. A `*` stands for any duration. */
  readonly inputs: readonly string[];
  /** Why it cannot be made. Absent where it can. */
  readonly unsupported?: string | undefined;
}

/** What became of one vector. */
export interface VectorOutcome {
  /** Its Stream ID, its name if it is a switching set, or `chunked`. */
  readonly id: string;
  /** Its MPD. */
  readonly output: string;
  /** `skipped` was whole and current. `unsupported` needs an encoder that there is not. */
  readonly status: 'made' | 'skipped' | 'unsupported' | 'failed';
  /** Present where it failed or is unsupported. */
  readonly error?: StreamFailure | undefined;
  /** Of its samples, in kilobits a second. Present where a track was made. */
  readonly bitrate?: number | undefined;
  /** Where the time went. Present where a track was made. */
  readonly seconds?: VectorSeconds | undefined;
}

/** How long each step of making a vector took, in seconds. */
export interface VectorSeconds {
  /** In FFmpeg's encoder. */
  readonly encoding: number;
  /** Writing the boxes, the MPD and the zip file, with any encryption. */
  readonly packaging: number;
  /** Reading the vector back. */
  readonly checking: number;
}

/** What became of a matrix. */
export interface VectorsResult {
  /** Whether every vector is now there. */
  readonly ok: boolean;
  /** In the plan's order. */
  readonly vectors: readonly VectorOutcome[];
}

/** Everything that `makeVectors` can be told. */
export interface VectorsOptions extends VectorChoice, Omit<BatchControls, 'onStream'> {
  /** `KID:KEY`, each 32 hex digits. It is written nowhere. Default: WAVE's public test key. */
  readonly key?: string | undefined;
  /** `YYYY-MM-DD`, for the folders. Default: the date on which each vector was first made there, or else today. */
  readonly date?: string | undefined;
  /** Where the output folder will be served, for the paths in `database.json`. Default: they are relative. */
  readonly baseUrl?: string | undefined;
  /** The most vectors to make at once. Default: one for every four cores. */
  readonly jobs?: number | undefined;
  /** Makes every vector, even one that is whole and current. */
  readonly force?: boolean | undefined;
  /** Called as each vector ends. */
  readonly onVector?: ((outcome: VectorOutcome) => void) | undefined;
}
