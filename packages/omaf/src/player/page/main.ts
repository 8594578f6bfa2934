import { type Content, type MediaTrack, tracksIn } from '../../read/content.js';
import { initialViewOf, openContent } from '../../read/open-content.js';
import { fileNameOf } from '../../read/storage.js';
import type { Viewport } from '../choose-track.js';
import { playableImages, playableTracks } from '../playable.js';
import { Clock } from './clock.js';
import { Decoders } from './decoders.js';
import { ELEMENTS, hasFailed, messageOf, setText, showFailure } from './elements.js';
import { Gaze } from './gaze.js';
import { httpStorage } from './http-storage.js';
import { PictureFeed } from './picture-feed.js';
import { Playback } from './playback.js';
import { Screen } from './screen.js';
import { Sound } from './sound.js';
import { decodeStill } from './still.js';

const query = new URLSearchParams(location.search);
const decoders = new Decoders(query.get('decoder') !== 'wasm');
const gaze = new Gaze(query);

/** Calls `work` for each refresh of the display, until something fails. */
async function everyFrame(work: () => void): Promise<void> {
  while (!hasFailed()) {
    work();
    await new Promise(requestAnimationFrame);
  }
}

async function showImages(content: Content, screen: Screen): Promise<void> {
  const [images, { image: list }] = [playableImages(content), ELEMENTS];
  for (const index of images.keys()) list.add(new Option(`Image ${index + 1} of ${images.length}`));
  list.hidden = images.length < 2;
  const show = async (): Promise<void> => {
    const image = images[list.selectedIndex]!;
    list.disabled = true;
    const canvas = await decodeStill(image, decoders, screen.renderer.longestSide);
    gaze.start(image.initialView);
    screen.show(canvas, {
      name: `image ${list.selectedIndex + 1}`,
      signalling: image.signalling,
      places: [],
      isHigh: [],
    });
    list.disabled = false;
  };
  list.onchange = (): void => void show().catch(showFailure);
  await show();
  await everyFrame((): void => screen.refresh('paused', [decoders.current?.name]));
}

function connectControls(playback: Playback, segments: number): void {
  const { play, seek, sound } = ELEMENTS;
  const { clock } = playback;
  play.hidden = seek.hidden = false;
  seek.max = String(segments - 1);
  seek.oninput = (): void => playback.seek(seek.valueAsNumber);
  play.onclick = (): void => void (playback.isPaused = !playback.isPaused);
  sound.onclick = (): void => void (clock.sound!.element.muted = !clock.sound!.element.muted);
  addEventListener('keydown', (event: KeyboardEvent): void => {
    if (event.key === ' ' && event.target === document.body) play.click();
  });
  // A hidden page gets no refreshes, and its sound would run on alone.
  document.onvisibilitychange = (): void => clock.advance(false);
}

async function playVideo(content: Content, screen: Screen): Promise<void> {
  const tracks = await playableTracks(content);
  const unread = tracksIn(content, 'extractor').length - tracks.length;
  const notes = unread > 0 ? [`${unread} extractors cannot be read`] : [];
  const withoutSound = (error: unknown): undefined => void notes.push(`no sound: ${messageOf(error)}`);
  const sound = await tracksIn(content, 'sound')[0]
    ?.open()
    .then((track: MediaTrack): Promise<Sound> => Sound.open(track))
    .catch(withoutSound);
  gaze.start(await initialViewOf(content));
  const clock = new Clock(sound, withoutSound);
  const feed = new PictureFeed(tracks, decoders, (): Viewport => screen.viewport);
  const playback = Object.assign(new Playback(feed, decoders, clock, showFailure), { isPaused: query.has('paused') });
  connectControls(playback, tracks[0]!.media.segments.length);
  let time = 0;
  await everyFrame((): void => {
    const picture = playback.due();
    if (picture) {
      screen.show(picture.frame, picture.scene);
      picture.frame.close();
      time = picture.time;
      ELEMENTS.seek.valueAsNumber = picture.segment;
    }
    setText(ELEMENTS.play, playback.isPaused ? 'Play' : 'Pause');
    setText(ELEMENTS.sound, sound?.element.muted ? 'Unmute' : 'Mute');
    ELEMENTS.sound.hidden = !clock.sound;
    screen.refresh(playback.isPaused ? 'paused' : 'playing', [
      `${time.toFixed(2)} s`,
      decoders.current?.name,
      ...notes,
    ]);
  }).finally((): void => clock.advance(false));
}

async function main(): Promise<void> {
  const url = new URL(document.body.dataset['content']!, location.href);
  document.title = `${decodeURIComponent(fileNameOf(url.href))} · ${document.title}`;
  if (typeof VideoFrame === 'undefined')
    throw new Error('The player needs a browser that has WebCodecs, with or without HEVC.');
  ELEMENTS.eye.value = query.get('eye') ?? 'left';
  ELEMENTS.eye.value ||= 'left';
  // After a click, the arrow keys should turn the view again.
  for (const control of [ELEMENTS.seek, ELEMENTS.eye, ELEMENTS.image])
    control.addEventListener('change', (): void => void (control.matches(':hover') && control.blur()));
  ELEMENTS.view.addEventListener('webglcontextlost', (): void =>
    showFailure('The browser took WebGL away. Load the page again.'),
  );
  const screen = new Screen(gaze);
  const content = await openContent(httpStorage, url.href);
  await (content.kind === 'image' ? showImages : playVideo)(content, screen);
}

main().catch(showFailure);
