/** The moment at which a level crossed one half, between two pictures. In seconds. */
export interface Crossing {
  /** The time of the picture that first showed it. */
  readonly shown: number;
  /** When it most likely happened, where a camera took the pictures. */
  readonly likely: number;
  /** The time between the two pictures. NaN where either of them says nothing. */
  readonly gap: number;
}

export interface Pulse {
  readonly rise: Crossing;
  readonly fall: Crossing;
}

/** Follows a level that is 0 when dark, 1 when lit and NaN when unknown. Gives each lit stretch as it ends. */
export class PulseWatcher {
  private level = NaN;
  private time = NaN;
  private rise: Crossing | undefined;

  see(level: number, time: number): Pulse | undefined {
    const { rise } = this;
    let pulse: Pulse | undefined;
    if (level > 0.5 !== (rise !== undefined)) {
      // An open shutter blends the two sides of an edge, and so tells where in the gap it was.
      const share = (level - 0.5) / (level - this.level);
      const gap = Number.isNaN(share) ? NaN : time - this.time;
      const crossing = { shown: time, likely: time - (share * gap || 0), gap };
      pulse = rise && { rise, fall: crossing };
      this.rise = rise ? undefined : crossing;
    }
    [this.level, this.time] = [level, time];
    return pulse;
  }
}
