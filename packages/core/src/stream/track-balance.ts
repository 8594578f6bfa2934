import type { Flow } from './flow.js';
import { type MediaItem, originOf } from './media-item.js';

/** Less than a second at any rate, after which an encoder takes sound to be missing. */
const MAX_LEAD_ITEMS = 8;

/** Keeps picture and sound together where they come from two runs, as they do after `partition` on a clip. */
export class TrackBalance {
  /** Frames, less chunks. */
  private lead = 0;
  private limit = MAX_LEAD_ITEMS;
  private readonly sources: Partial<Record<MediaItem['kind'], Flow | undefined>> = {};

  count(item: MediaItem): void {
    this.lead += item.kind === 'video' ? 1 : -1;
    this.sources[item.kind] = originOf(item)?.flow;
  }

  /** Whether `flow` should wait for another of `flows` to bring the other track. */
  isAhead(flow: Flow, flows: ReadonlySet<Flow>): boolean {
    const { video, audio } = this.sources;
    if (Math.abs(this.lead) < this.limit || video === audio || flow !== (this.lead > 0 ? video : audio)) return false;
    return [...flows].some((other: Flow): boolean => other !== flow && !other.ended && !other.feedsAnother);
  }

  giveUp(): void {
    this.limit = Infinity;
  }
}
