import type { Clock } from './clock.js';
import type { Decoders } from './decoders.js';
import type { Picture, PictureFeed } from './picture-feed.js';

/** Few, so that a turn takes effect at the next segment, and a hardware decoder does not run out of frames. */
const PICTURES_AHEAD = 3;

/** One pass from a segment to the end. A seek drops it for another. */
interface Pass {
  readonly first: number;
  readonly queue: Picture[];
  shown?: Picture;
  isDecoded?: boolean;
}

/** Gives each picture when it is due, and holds the clock where decoding falls behind. It loops at the end. */
export class Playback {
  isPaused = false;
  private pass!: Pass;
  private feeding = Promise.resolve();
  private wake: (() => void) | undefined;

  constructor(
    private readonly feed: PictureFeed,
    private readonly decoders: Decoders,
    readonly clock: Clock,
    private readonly onFailure: (error: unknown) => void,
  ) {
    this.seek(0);
  }

  seek(segment: number): void {
    for (const { frame } of this.pass?.queue ?? []) frame.close();
    const pass: Pass = (this.pass = { first: segment, queue: [] });
    this.wake?.();
    // The passes share a decoder, so each waits for the one before to let go of it.
    this.feeding = this.feeding
      .then((): Promise<void> => this.decode(pass))
      .catch((error: unknown): void => {
        if (!this.decoders.fallBackAfter(error)) this.onFailure(error);
        else if (pass === this.pass) this.seek(pass.shown?.segment ?? pass.first);
      });
  }

  /** The picture to show now, if it is a new one. The caller closes its frame. */
  due(): Picture | undefined {
    const { pass, clock } = this;
    const { queue, shown: before } = pass;
    if (!before && queue[0]) clock.set(queue[0].time);
    let picture: Picture | undefined;
    while (queue[0] && queue[0].time <= clock.time) {
      picture?.frame.close();
      picture = pass.shown = queue.shift();
      this.wake?.();
    }
    const isSpent = queue.length === 0 && (!pass.shown || clock.time >= pass.shown.time + pass.shown.duration);
    clock.advance(!this.isPaused && !isSpent && !document.hidden);
    if (isSpent && pass.isDecoded && !this.isPaused) this.seek(0);
    return picture;
  }

  private async decode(pass: Pass): Promise<void> {
    let count = 0;
    await this.feed.run(pass.first, {
      hasRoom: async (): Promise<boolean> => {
        while (pass === this.pass && pass.queue.length >= PICTURES_AHEAD)
          await new Promise((resolve: (value: void) => void): void => void (this.wake = resolve));
        return pass === this.pass;
      },
      take: (picture: Picture): void => {
        if (pass === this.pass) pass.queue.push(picture);
        else picture.frame.close();
        count++;
      },
    });
    if (count === 0 && pass === this.pass) throw new Error('The decoder gave no picture.');
    pass.isDecoded = true;
  }
}
