import type { Sound } from './sound.js';

/** Sound that is further than this many seconds from the clock is moved to it. */
const MOST_DRIFT = 0.1;

/** The time of the presentation, in seconds. It follows the sound where there is some, and otherwise the wall. */
export class Clock {
  time = 0;
  /** When it was last advanced, if it was running then. */
  private lastTick: number | undefined;
  private isFollowing = false;

  constructor(
    public sound: Sound | undefined,
    private readonly onSoundFailure: (error: unknown) => void,
  ) {}

  set(time: number): void {
    this.advance(false);
    [this.time, this.isFollowing] = [time, false];
    this.sound?.restartAt(time);
  }

  advance(mayRun: boolean): void {
    const { sound, lastTick } = this;
    const now = performance.now() / 1000;
    if (sound && this.isFollowing) this.time = Math.max(this.time, sound.element.currentTime);
    else if (lastTick !== undefined) this.time += now - lastTick;
    const isRunning = mayRun && !sound?.awaits(this.time);
    this.lastTick = isRunning ? now : undefined;
    if (sound) this.steer(sound, isRunning);
  }

  private steer(sound: Sound, isRunning: boolean): void {
    const { element } = sound;
    const fail = (error: unknown): void => {
      element.pause();
      this.sound = undefined;
      this.onSoundFailure(error);
    };
    if (element.error) return fail(new Error(element.error.message));
    sound.fill(this.time).catch(fail);
    const isHeard = sound.covers(this.time);
    if (isHeard && !this.isFollowing && (element.ended || Math.abs(element.currentTime - this.time) > MOST_DRIFT))
      element.currentTime = this.time;
    this.isFollowing = isHeard && !element.ended;
    if (!isRunning || !this.isFollowing) element.pause();
    // Before the first click, a browser lets only silence play.
    else if (element.paused)
      element.play().catch(({ name }: Error): boolean => (element.muted ||= name === 'NotAllowedError'));
  }
}
