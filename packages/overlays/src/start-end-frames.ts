import {
  defineOverlay,
  type Draw,
  indicatorAt,
  type IndicatorOptions,
  indicatorSchema,
  type Painter,
  type StageFactory,
  type StreamFormat,
  type VideoFrame,
} from '@wave-mezzanine/core';
import { INDICATOR_COLOURS } from './formats/layout.js';

/**
 * Fills the first frame with green and the last with red. Put it before the overlays that should show on them.
 *
 * @example
 * clip.pipe(startEndFrames({ end: false }), timecode());
 */
export const startEndFrames: StageFactory<IndicatorOptions> = defineOverlay({
  name: 'start-end-frames',
  options: indicatorSchema,
  setup(format: StreamFormat, options: IndicatorOptions): Draw {
    return (painter: Painter, frame: VideoFrame): void => {
      const indicator = indicatorAt(format, options, frame.index);
      if (indicator) painter.fill(INDICATOR_COLOURS[indicator]);
    };
  },
});
