import { askAhead } from '@wave-mezzanine/media';
import { loadFont } from '@wave-mezzanine/overlays';

/** Starts what nearly every job needs, so that it is ready once the source has been probed. */
export function warmUp(): void {
  askAhead();
  // A stage that needs the font meets the same failure, and says so.
  loadFont().catch((): void => undefined);
}
