import { damaged, unsupported } from '@wave-mezzanine/isobmff';
import type { QualityRanking, Signalling } from '../format/signalling.js';
import { type Content, type ListedTrack, type MediaTrack, type StillImage, tracksIn } from '../read/content.js';
import { hevcOf } from '../read/media-track.js';

export interface PlayableTrack {
  readonly listed: ListedTrack;
  readonly media: MediaTrack;
  readonly signalling: Signalling;
  readonly quality: QualityRanking | undefined;
}

export type PlayableImage = StillImage & { readonly signalling: Signalling };

const NOT_OMAF = 'It does not say how it is projected, so it is not OMAF content.';

async function playable(listed: ListedTrack): Promise<PlayableTrack> {
  const media = await listed.open();
  if (!media.signalling) throw unsupported(`${NOT_OMAF} "mezzanine omaf label" marks a 360° video as such.`);
  if (media.segments.length === 0) throw damaged(`There are no samples in ${listed.name}.`);
  hevcOf(media);
  const stated = listed.dash?.descriptors;
  // Nokia's tools swap the two layouts in the box, and give the right one in the MPD.
  const signalling = { ...media.signalling, stereo: stated?.stereo ?? media.signalling.stereo };
  return { listed, media, signalling, quality: stated?.quality ?? media.quality };
}

const rateOf = ({ dash }: ListedTrack): number => Number(dash?.representation.attributes['bandwidth']) || 0;

/** The extractors, or else the best whole picture. Those that cannot be read are left out, unless all are. */
export async function playableTracks(content: Content): Promise<PlayableTrack[]> {
  const extractors = tracksIn(content, 'extractor');
  const pictures = tracksIn(content, 'picture').sort((a: ListedTrack, b: ListedTrack): number => rateOf(b) - rateOf(a));
  const found: PlayableTrack[] = [];
  let failure: Error | undefined;
  for (const listed of extractors.length > 0 ? extractors : pictures.slice(0, 1)) {
    try {
      found.push(await playable(listed));
    } catch (error) {
      failure ??= error as Error;
    }
  }
  if (found.length === 0) throw failure ?? unsupported('It has no video.');
  return found;
}

export function playableImages({ images }: Content): PlayableImage[] {
  const found = images.filter((image: StillImage): image is PlayableImage => image.signalling !== undefined);
  if (found.length === 0) throw unsupported(NOT_OMAF);
  return found;
}
