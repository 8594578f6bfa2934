import { counted, type JobControls, type MediaItem, MezzanineError } from '@wave-mezzanine/core';

/** Pairs each frame with the chunk that will play during it, and tells when they do not belong together. */
export class SoundWatch {
  /** The indexes of the items of one kind that have no partner yet. */
  private readonly unpaired: Record<MediaItem['kind'], number[]> = { video: [], audio: [] };
  /** The last frame that got silence, until the numbers start again. */
  private lastPadded = -1;
  private told = false;

  constructor(private readonly onNotice: JobControls['onNotice']) {}

  see({ kind, index }: MediaItem): void {
    if (index <= this.lastPadded) {
      if (kind === 'audio') throw lateSound(index);
      this.lastPadded = -1;
    }
    this.unpaired[kind].push(index);
    const { video, audio } = this.unpaired;
    if (video.length === 0 || audio.length === 0) return;
    const [frame, chunk] = [video.shift()!, audio.shift()!];
    if (frame !== chunk) this.tell(`Frame ${frame + 1} plays with the sound of frame ${chunk + 1}.`);
  }

  /** Silence has been written for the frames that had no sound. */
  padded(): void {
    this.lastPadded = this.unpaired.video.splice(0).at(-1) ?? this.lastPadded;
  }

  end(): void {
    const { length } = this.unpaired.audio;
    if (length > 0) this.tell(`The sound is ${counted(length, 'frame')} longer than the picture.`);
  }

  private tell(fact: string): void {
    if (this.told) return;
    this.told = true;
    this.onNotice?.({
      code: 'SOUND_OUT_OF_STEP',
      message: `${fact} To keep them in sync, drop or repeat each frame together with its sound, or use retime.`,
    });
  }
}

function lateSound(index: number): MezzanineError {
  return new MezzanineError('INVALID_STREAM', `The sound of frame ${index + 1} came over a second after its picture.`, {
    remedy: 'Join picture and sound with merge, not concat, and do not buffer the sound alone.',
  });
}
