import type { ErrorCode, JobControls, PixelFormat, Progress } from '@wave-mezzanine/core';
import type { EncodingOptions } from '@wave-mezzanine/encoders';
import type { SourceReadingOptions } from '@wave-mezzanine/media';
import type { ReleaseOptions } from '../metadata/release.js';
import type { PieceOptions } from '../pieces/cut.js';
import type { StageChanges } from '../recipe/plugins.js';

/** How far a batch has come. Streams that need no work do not count. */
export interface BatchProgress extends Progress {
  /** From 0 to 1, with each frame weighed by its pixels. */
  readonly share: number;
  /** The streams in hand, such as `L1@30`. */
  readonly current: readonly string[];
}

/** Why a stream failed. */
export interface StreamFailure {
  /** As in `MezzanineError`. */
  readonly code: ErrorCode;
  /** The cause. */
  readonly message: string;
  /** What the user can do about it. */
  readonly remedy?: string | undefined;
  /** FFmpeg's last lines. */
  readonly log: readonly string[];
}

/** What became of one stream. */
export interface StreamOutcome {
  /** Its video file. */
  readonly output: string;
  /** `updated` kept the video, and wrote its JSON or its second audio track. `skipped` wrote nothing. */
  readonly status: 'made' | 'updated' | 'skipped' | 'failed';
  /** Present where it failed. */
  readonly error?: StreamFailure | undefined;
}

/** What became of a batch. */
export interface BatchResult {
  /** Whether no stream failed. */
  readonly ok: boolean;
  /** In the plan's order. */
  readonly streams: readonly StreamOutcome[];
}

/** How a caller follows and stops a batch. */
export interface BatchControls extends Omit<JobControls, 'onProgress'> {
  /** Called as frames are written. */
  readonly onProgress?: ((progress: BatchProgress) => void) | undefined;
  /** Called as each stream ends. */
  readonly onStream?: ((outcome: StreamOutcome) => void) | undefined;
}

/** Everything that `runBatch` can be told. What it is told of a source holds for every source in the plan. */
export interface BatchOptions
  extends SourceReadingOptions, EncodingOptions, ReleaseOptions, StageChanges, PieceOptions, BatchControls {
  /** The pixel format of every stream. Default: the nearest to its source's own. */
  readonly pixelFormat?: PixelFormat | undefined;
  /** The width of a pixel to its height, such as `4:3`. A ladder's sizes are then the coded ones. Default: `1:1`. */
  readonly sar?: string | undefined;
  /** The most streams, or pieces, to encode at once. Default: what the cores and the memory allow. */
  readonly jobs?: number | undefined;
  /** Makes every stream, even one that is whole and current, and uses no piece that an earlier run kept. */
  readonly force?: boolean | undefined;
  /** Only writes the JSON again, for videos that exist. */
  readonly metadataOnly?: boolean | undefined;
  /** Called with each new video. If it throws, the stream has failed, and the next run makes it again. */
  readonly check?: ((path: string, controls: JobControls) => Promise<void>) | undefined;
}
