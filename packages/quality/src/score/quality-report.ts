/** A value for each metric. Null stands for one that was not asked for, or could not be computed. */
export interface Metrics<Value = number> {
  /** 0 to 100. */
  readonly vmaf: Value | null;
  /** Of luma, in dB. Identical pictures get 60 at 8 bits, and 6 more for each further bit. */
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

/** How far the models of a bootstrap set disagree about a VMAF score. */
export interface ConfidenceInterval {
  /** The mean of their scores. */
  readonly bagging: number;
  /** The standard deviation of their scores. */
  readonly stddev: number;
  /** The lower end of the 95% interval. */
  readonly low: number;
  /** The upper end of the 95% interval. */
  readonly high: number;
}

/** The scores of one pair of pictures. */
export interface FrameQuality extends Metrics {
  /** The annotated frame number, or else the picture's place in the reference, from 1. */
  readonly frame: number;
  /** The picture's place in the reference, from 0. */
  readonly referenceIndex: number;
  /** The picture's place in the distorted file, from 0. */
  readonly distortedIndex: number;
  /** When the distorted picture is shown, in seconds. */
  readonly time: number;
  /** VMAF's elementary features, such as `adm2`, `motion2` and `vif_scale0`, and the chroma planes' PSNR. */
  readonly features: Readonly<Record<string, number>>;
  /** Present with a bootstrap model. */
  readonly interval?: ConfidenceInterval;
}

/** How the pictures of the two files were matched. */
export interface Pairing {
  /** By their annotated numbers, first with first, or by when they are shown. */
  readonly by: 'frame-number' | 'order' | 'time';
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
  /** The width at which the pictures were compared: the reference's, unless a scoring size was given. */
  readonly width: number;
  /** The height at which the pictures were compared: the reference's, unless a scoring size was given. */
  readonly height: number;
  /** The pixel format in which they were compared. */
  readonly pixelFormat: string;
  /** The VMAF model, as it was given. Null where there is no VMAF score. */
  readonly model: string | null;
  /** Which pictures were compared. */
  readonly pairing: Pairing;
  /** The mean of each metric, unless `pool` says otherwise. */
  readonly aggregate: Metrics;
  /** How `aggregate` and `interval` were pooled, where that is not by the mean. */
  readonly pool?: string;
  /** Present with a bootstrap model. */
  readonly interval?: ConfidenceInterval;
  /** Each metric, pooled in three ways. */
  readonly pooled: Metrics<PooledScore>;
  /** In the reference's order. */
  readonly frames: readonly FrameQuality[];
  /** What was left out, and why. */
  readonly notes: readonly string[];
}
