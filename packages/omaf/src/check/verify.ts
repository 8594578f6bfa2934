import { type JobControls, throwIfAborted } from '@wave-mezzanine/core';
import { unsupported } from '@wave-mezzanine/isobmff';
import { OMAF_BRANDS } from '../format/boxes.js';
import type { Signalling } from '../format/signalling.js';
import { chooseTiles, firstPicture } from '../read/coded-pictures.js';
import { type Content, type ListedTrack, type MediaTrack, tracksIn } from '../read/content.js';
import { initialViewOf } from '../read/open-content.js';
import { pictureFormatOf, startingUnits } from '../read/picture-layout.js';
import { WORDS } from './agreement.js';
import { checkImage } from './check-image.js';
import { checkMpd } from './check-mpd.js';
import { checkSignalling } from './check-signalling.js';
import { passesOf, PictureCheck } from './check-tiles.js';
import { checkTiming } from './check-timing.js';
import { withContent } from './local-content.js';
import { Findings, type OmafReport } from './report.js';
import type { VideoStream } from './video-stream.js';

/** All that needs no decoder. */
async function inspect(listed: ListedTrack, track: MediaTrack, findings: Findings): Promise<VideoStream> {
  checkMpd(listed, track, findings.about(listed.name, 'signalling'));
  const units = startingUnits(track, await firstPicture(track, await chooseTiles(listed)));
  const format = pictureFormatOf(units);
  const isMapped = checkSignalling(listed, track, format, units, findings);
  return {
    listed,
    track,
    format,
    isMapped,
    frames: await checkTiming(listed, track, findings.about(listed.name, 'timing')),
  };
}

async function checkVideo(
  content: Content,
  findings: Findings,
  controls: JobControls,
): Promise<Signalling | undefined> {
  const streams: VideoStream[] = [];
  let signalling: Signalling | undefined;
  let [isOmaf, totalFrames] = [false, 0];
  for (const listed of tracksIn(content, 'extractor', 'picture', 'tile', 'sound', 'orientation')) {
    throwIfAborted(controls.signal);
    const track = await findings.attempt(listed.name, (): Promise<MediaTrack> => listed.open());
    isOmaf ||= !track || track.signalling !== undefined;
    signalling ??= track?.signalling;
    await findings.attempt(listed.name, async (): Promise<unknown> => {
      if (track?.header.handler !== 'vide')
        return track && checkTiming(listed, track, findings.about(listed.name, 'timing'));
      const stream = await inspect(listed, track, findings);
      totalFrames += stream.frames * (await passesOf(listed));
      return streams.push(stream);
    });
  }
  if (!isOmaf) throw unsupported('It has no video that says how it is projected, so it is not OMAF content.');
  if (tracksIn(content, 'extractor', 'picture').length === 0)
    throw unsupported('It has no video that a player could show.');
  await findings.attempt('the initial view', (): Promise<unknown> => initialViewOf(content));

  const check = new PictureCheck(findings, controls, totalFrames);
  const isTile = ({ listed }: VideoStream): boolean => listed.role === 'tile';
  for (const tile of streams.filter(isTile))
    await findings.attempt(tile.listed.name, (): Promise<void> => check.addTile(tile));
  check.judgeCodes();
  const wholes = streams.filter((stream: VideoStream): boolean => !isTile(stream));
  for (const whole of wholes) await findings.attempt(whole.listed.name, (): Promise<void> => check.checkWhole(whole));
  const extractors = wholes.filter(({ listed }: VideoStream): boolean => listed.role === 'extractor');
  for (const { listed, frames } of extractors)
    if (frames !== extractors[0]!.frames)
      findings.about(
        listed.name,
        'timing',
      )(`It has ${frames} samples, and ${extractors[0]!.listed.name} has ${extractors[0]!.frames}.`);
  return signalling;
}

async function checkImages(
  { images, brands }: Content,
  findings: Findings,
  { signal }: JobControls,
): Promise<Signalling | undefined> {
  if (images.length === 1 && !images[0]!.signalling)
    throw unsupported('It does not say how it is projected, so it is not OMAF content.');
  for (const image of images)
    await findings.attempt(`image ${image.id}`, (): Promise<void> => checkImage(image, findings, signal));
  if (![brands?.major, ...(brands?.compatible ?? [])].includes(OMAF_BRANDS.image))
    findings.notes.add(`The brands do not include "${OMAF_BRANDS.image}", which a player may look for.`);
  return images[0]!.signalling;
}

function describe(content: Content, signalling: Signalling | undefined): string {
  const profile = tracksIn(content, 'extractor').length > 0 ? 'viewport-dependent' : 'viewport-independent';
  const form = { image: 'still image', dash: `${profile} DASH`, file: `${profile} MP4` }[content.kind];
  return [form, ...(signalling ? [WORDS.projection(signalling), WORDS.stereo(signalling)] : [])].join(', ');
}

/**
 * Checks an OMAF file, image or MPD: that its boxes, SEI and MPD agree, that every extractor decodes to the same
 * pictures as its tiles, and that each tile's QR code lies where the packing says. A fault is reported, and not thrown.
 *
 * @example
 * const { ok, faults } = await verifyOmaf('tiles/tiles.mpd');
 */
export function verifyOmaf(path: string, controls: JobControls = {}): Promise<OmafReport> {
  return withContent(path, controls.signal, async (content: Content): Promise<OmafReport> => {
    const findings = new Findings();
    const signalling = await (content.kind === 'image' ? checkImages : checkVideo)(content, findings, controls);
    const { faults, notes, counts } = findings;
    return {
      path,
      ok: faults.length === 0,
      kind: 'omaf',
      description: describe(content, signalling),
      ...counts,
      faults,
      notes: [...notes],
    };
  });
}
