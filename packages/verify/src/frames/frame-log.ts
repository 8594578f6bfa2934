/** What can be known of a frame. */
export const MARK = {
  qrRead: 1 << 0,
  bitsOnly: 1 << 1,
  /** An unreadable picture stood where it belongs. */
  obscured: 1 << 2,
  /** It fell between two pictures. */
  skipped: 1 << 3,
  repeated: 1 << 4,
  bitsAbsent: 1 << 5,
  bitsDiffer: 1 << 6,
  wrongTime: 1 << 7,
  notInPlaceOf4: 1 << 8,
  notInPlaceOf2: 1 << 9,
  notInPlaceOf1: 1 << 10,
  /** The rung before a switch had shown it already. */
  again: 1 << 11,
} as const;

const PAGE = 1024;

/** Marks and a time for each frame number, in ten bytes a frame. */
export class FrameLog {
  private readonly pages = new Map<number, { marks: Uint16Array; times: Float64Array }>();

  /** With a `time`, also notes when the frame was shown. */
  mark(number: number, marks: number, time?: number): void {
    const key = Math.floor(number / PAGE);
    let page = this.pages.get(key);
    if (!page) {
      this.pages.set(key, (page = { marks: new Uint16Array(PAGE), times: new Float64Array(PAGE).fill(NaN) }));
    }
    page.marks[number % PAGE]! |= marks;
    if (time !== undefined) page.times[number % PAGE] = time;
  }

  has(number: number, marks: number): boolean {
    return ((this.pages.get(Math.floor(number / PAGE))?.marks[number % PAGE] ?? 0) & marks) !== 0;
  }

  timeOf(number: number): number | undefined {
    const time = this.pages.get(Math.floor(number / PAGE))?.times[number % PAGE];
    return Number.isNaN(time) ? undefined : time;
  }
}
