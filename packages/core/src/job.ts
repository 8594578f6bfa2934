/** Something the user should know that does not stop the job. */
export interface Notice {
  /** A stable name for the kind of notice, such as `SOURCE_LOOPS`. */
  readonly code: string;
  /** A sentence for people. */
  readonly message: string;
}

/** How far a job has come. */
export interface Progress {
  /** Frames finished. */
  readonly frames: number;
  /** Frames in the whole job. */
  readonly totalFrames: number;
}

/** How a caller follows and stops a long job. */
export interface JobControls {
  /** Stops the job: its processes end, and its partial files are removed. */
  readonly signal?: AbortSignal | undefined;
  /** Called after each frame. */
  readonly onProgress?: ((progress: Progress) => void) | undefined;
  /** Called with each notice. */
  readonly onNotice?: ((notice: Notice) => void) | undefined;
}
