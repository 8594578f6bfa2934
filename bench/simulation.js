import { createFormat } from '../dist/core/index.js';
import { cutIntoPieces } from '../packages/wave/dist/pieces/cut.js';

/** The jobs of one stream, as seconds. `join` is absent where it stays whole. */
function jobsOf(stream, costs, pieceLength) {
  const format = createFormat(stream);
  const pictures = cutIntoPieces(format, { pieceLength }).map(({ count }) => costs.encode(format, count));
  if (pictures.length === 1) return { jobs: pictures };
  return { jobs: [costs.sound(Number(stream.duration)), ...pictures], join: costs.join(format) };
}

/**
 * The seconds that equal workers take over a plan, in the queue's own order: streams with more pieces go first, and a
 * join goes to the front once its pieces are done. Workers do not slow each other down.
 */
export function simulate(plan, costs, workers, pieceLength) {
  const streams = plan.map((stream) => jobsOf(stream, costs, pieceLength));
  streams.sort((a, b) => b.jobs.length - a.jobs.length);
  const waiting = streams.flatMap((stream) => stream.jobs.map((seconds) => ({ seconds, stream })));
  const unfinished = new Map(streams.map((stream) => [stream, stream.jobs.length]));
  const running = [];
  let now = 0;
  while (waiting.length + running.length > 0) {
    for (const { seconds, stream } of waiting.splice(0, workers - running.length))
      running.push({ end: now + seconds, stream });
    const { end, stream } = running.sort((a, b) => b.end - a.end).pop();
    now = end;
    if (stream?.join === undefined) continue;
    unfinished.set(stream, unfinished.get(stream) - 1);
    if (unfinished.get(stream) === 0) waiting.unshift({ seconds: stream.join });
  }
  return now;
}
