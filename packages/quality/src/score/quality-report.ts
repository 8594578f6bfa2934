/** A value for each metric. Null stands for one that could not be computed. */
export interface Metrics<Value = number> {
  /** 0 to 100. */
  readonly vmaf: Value | null;
  /** Of luma, in dB. Identical pictures get 60 at 8 bits, and 72 at 10. */
  readonly psnr: Value | null;
  /** Of luma, up to 1. */
  readonly ssim: Value | null;
  /** Of luma, up to 1. */
  readonly msSsim: Value | null;
}

/** One metric over all frames. */
export interface PooledScore {
  /** The arithmetic mean. */
  readonly mean: number;
  /** Weighs bad frames more. As in libvmaf, it is that of the scores plus 1, less 1. */
  readonly harmonicMean: number;
  /** The worst frame's. */
  readonly min: number;
}

/** The scores of one pair of pictures. */
export interface FrameQuality extends Metrics {
  /** The annotated frame number, or the place of the pair from 1 where pictures are paired in order. */
  readonly frame: number;
  /** The picture's place in the reference, from 0. */
  readonly referenceIndex: number;
  /** The picture's place in the distorted file, from 0. */
  readonly distortedIndex: number;
  /** When the distorted picture is shown, in seconds. */
  readonly time: number;
  /** VMAF's elementary features, such as `adm2`, `motion2` and `vif_scale0`, and the chroma planes' PSNR. */
  readonly features: Readonly<Record<string, number>>;
}

/** How the pictures of the two files were matched. */
export interface Pairing {
  /** By their annotated numbers, or first with first. */
  readonly by: 'frame-number' | 'order';
  /** How many pictures the reference has. */
  readonly referenceFrames: number;
  /** How many pictures the distorted file has. */
  readonly distortedFrames: number;
  /** The numbers of the reference's frames that got no score. */
  readonly unscored: readonly number[];
}

/** How much an encode lost. */
export interface QualityReport {
  /** The file, as it was given. */
  readonly reference: string;
  /** The file, as it was given. */
  readonly distorted: string;
  /** The width at which the pictures were compared: the reference's. */
  readonly width: number;
  /** The height at which the pictures were compared: the reference's. */
  readonly height: number;
  /** The pixel format in which they were compared. */
  readonly pixelFormat: string;
  /** The VMAF model, as it was given. Null where libvmaf was not used. */
  readonly model: string | null;
  /** Which pictures were compared. */
  readonly pairing: Pairing;
  /** The mean of each metric. */
  readonly aggregate: Metrics;
  /** Each metric, pooled in three ways. */
  readonly pooled: Metrics<PooledScore>;
  /** In the reference's order. */
  readonly frames: readonly FrameQuality[];
  /** What was left out, and why. */
  readonly notes: readonly string[];
}
