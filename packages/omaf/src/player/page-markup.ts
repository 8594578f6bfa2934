import { ROUTES } from './routes.js';

export const STYLE = `
* { box-sizing: border-box; }
[hidden] { display: none !important; }
html { color-scheme: dark; }
body { margin: 0; height: 100vh; display: grid; grid-template: minmax(0, 1fr) auto / 100%; background: #15181c; color: #e8eaed; font: 14px system-ui, sans-serif; }
#view { width: 100%; height: 100%; background: #000; cursor: grab; touch-action: none; }
#view:active { cursor: grabbing; }
#message { position: fixed; top: 30%; left: 50%; translate: -50%; max-width: 80%; margin: 0; padding: 12px 16px; border-radius: 6px; background: #000c; overflow-wrap: anywhere; }
[data-state='failed'] #message { background: #7a1c1c; }
footer { display: flex; gap: 14px; align-items: center; padding: 8px 12px; }
#panel { flex: 1; min-width: 0; display: grid; gap: 5px; }
#controls { display: flex; flex-wrap: wrap; gap: 8px; align-items: center; }
#panel p { margin: 0; overflow: hidden; white-space: nowrap; text-overflow: ellipsis; font-variant-numeric: tabular-nums; }
button, select { font: inherit; padding: 3px 10px; }
#play { width: 5em; }
#seek { flex: 1; min-width: 60px; }
#help, figcaption { color: #a4abb3; font-size: 12px; }
figure { margin: 0; text-align: center; }
#map { display: block; }
`;

/** The file's name is escaped as in a URL, which leaves nothing that HTML could take for markup. */
export const pageMarkup = (fileName: string): string => `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>OMAF player</title>
<link rel="icon" href="data:,">
<link rel="stylesheet" href="${ROUTES.style}">
<script type="module" src="${ROUTES.main}"></script>
<body data-content="${ROUTES.content}${encodeURIComponent(fileName)}" data-state="loading">
<canvas id="view" role="img" aria-label="The view of the sphere"></canvas>
<p id="message" role="alert">Loading…</p>
<footer>
  <div id="panel">
    <div id="controls">
      <button id="play" hidden>Pause</button>
      <input id="seek" type="range" min="0" value="0" aria-label="Segment" hidden>
      <button id="sound" hidden>Mute</button>
      <select id="image" aria-label="Image" hidden></select>
      <select id="eye" aria-label="Eye" hidden>
        <option value="left">Left eye</option>
        <option value="right">Right eye</option>
        <option value="both">Both eyes</option>
      </select>
      <button id="reset">Reset view</button>
    </div>
    <p id="status"></p>
    <p id="help">Drag or press the arrow keys to turn. Scroll or press + and − to zoom.</p>
  </div>
  <figure id="tiles" hidden>
    <canvas id="map" width="160" height="80" role="img" aria-label="Which tiles are in high quality"></canvas>
    <figcaption>Green: high quality</figcaption>
  </figure>
</footer>
</body>
</html>
`;
