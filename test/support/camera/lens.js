import { SCREEN } from './player.js';

/** In screen widths. */
const DISTANCE = 1.8;
const WALL = 36;

const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

function turned(vector, degrees, a, b) {
  const [cos, sin] = [Math.cos((degrees * Math.PI) / 180), Math.sin((degrees * Math.PI) / 180)];
  return vector.with(a, cos * vector[a] - sin * vector[b]).with(b, sin * vector[a] + cos * vector[b]);
}

/** For each pixel of the camera, where its ray meets the screen. NaN where it misses. */
function traceRays({ width, height, yaw, pitch, roll, fill, barrel }) {
  const [right, down, normal] = [0, 1, 2].map((axis) =>
    turned(turned(turned([0, 0, 0].with(axis, 1), pitch, 1, 2), yaw, 0, 2), roll, 0, 1),
  );
  const [xs, ys, ray] = [
    new Float32Array(width * height).fill(NaN),
    new Float32Array(width * height),
    [0, 0, DISTANCE],
  ];
  for (let at = 0; at < xs.length; at++) {
    const u = ((at % width) + 0.5 - width / 2) / width;
    const v = (Math.floor(at / width) + 0.5 - height / 2) / width;
    const stretch = (1 + barrel * (u * u + v * v)) / fill;
    ray[0] = u * stretch;
    ray[1] = v * stretch;
    const reach = (DISTANCE * normal[2]) / dot(ray, normal);
    const x = (reach * dot(ray, right) - DISTANCE * right[2] + 0.5) * SCREEN.width - 0.5;
    const y = (reach * dot(ray, down) - DISTANCE * down[2]) * SCREEN.width + SCREEN.height / 2 - 0.5;
    if (x < 0 || y < 0 || x > SCREEN.width - 1.01 || y > SCREEN.height - 1.01) continue;
    xs[at] = x;
    ys[at] = y;
  }
  return { xs, ys };
}

/**
 * The screen as the camera's lens sees it. `scene` has the first image. Most of it never changes, so `warp` gives only
 * the `moving` pixels of another.
 */
export function lensOn(images, conditions) {
  const { xs, ys } = traceRays(conditions);
  const { width } = SCREEN;
  const [first] = images;
  const changes = new Uint8Array(first.length);
  for (const image of images) for (let at = 0; at < first.length; at++) changes[at] |= image[at] ^ first[at];
  const sourceOf = (pixel) => (ys[pixel] | 0) * width + (xs[pixel] | 0);
  const levelAt = (image, pixel) => {
    const at = sourceOf(pixel);
    const across = xs[pixel] - (xs[pixel] | 0);
    const upper = image[at] + across * (image[at + 1] - image[at]);
    const lower = image[at + width] + across * (image[at + width + 1] - image[at + width]);
    return upper + (ys[pixel] - (ys[pixel] | 0)) * (lower - upper);
  };
  const [scene, moving] = [new Uint8Array(xs.length).fill(WALL), []];
  for (let pixel = 0; pixel < xs.length; pixel++) {
    if (Number.isNaN(xs[pixel])) continue;
    scene[pixel] = levelAt(first, pixel);
    const at = sourceOf(pixel);
    if (changes[at] | changes[at + 1] | changes[at + width] | changes[at + width + 1]) moving.push(pixel);
  }
  const warped = new Map();
  const warp = (image) => {
    if (!warped.has(image)) {
      const levels = new Uint8Array(moving.length);
      for (let index = 0; index < moving.length; index++) levels[index] = levelAt(image, moving[index]);
      warped.set(image, levels);
    }
    return warped.get(image);
  };
  return { scene, moving, warp };
}
