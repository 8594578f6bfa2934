import { CUBE_FACES, type CubeFace } from '../../format/projection.js';

/** One triangle that covers the viewport. */
export const VERTEX_SHADER = `#version 300 es
out vec2 place;
void main() {
  place = vec2(gl_VertexID == 1 ? 3.0 : -1.0, gl_VertexID == 2 ? 3.0 : -1.0);
  gl_Position = vec4(place, 0.0, 1.0);
}`;

const faces = CUBE_FACES.map(
  ({ centre, left, top }: CubeFace): string => `mat3(${[...centre, ...left, ...top].join(', ')})`,
);

/** `shownAt`, for every pixel: from a ray to the projected picture, and through `regionTable` to the decoded one. */
export const FRAGMENT_SHADER = `#version 300 es
precision highp float;
uniform sampler2D picture;
uniform highp sampler2D regions;
uniform int regionCount;
uniform bool isCube;
uniform mat3 toPicture;
uniform vec2 reach;
in vec2 place;
out vec4 colour;
const float PI = 3.14159265;
const mat3 FACES[6] = mat3[6](${faces.join(', ')});

vec2 projected(vec3 ray) {
  if (!isCube) return vec2(0.5 - atan(ray.y, ray.x) / (2.0 * PI), 0.5 - atan(ray.z, length(ray.xy)) / PI);
  vec3 nearest = vec3(0.0);
  vec2 cell;
  for (int face = 0; face < 6; face++) {
    vec3 seen = ray * FACES[face];
    if (seen.x > nearest.x) {
      nearest = seen;
      cell = vec2(face % 3, face / 3);
    }
  }
  return (cell + clamp(0.5 - 0.5 * nearest.yz / nearest.x, 1e-5, 1.0 - 1e-5)) / vec2(3.0, 2.0);
}

void main() {
  vec2 at = clamp(projected(toPicture * vec3(1.0, -place.x * reach.x, place.y * reach.y)), 0.0, 1.0);
  colour = vec4(0.0, 0.0, 0.0, 1.0);
  int found = -1;
  for (int region = 0; region < regionCount && found < 0; region++) {
    vec4 corners = texelFetch(regions, ivec2(0, region), 0);
    if (all(greaterThanEqual(at, corners.xy)) && all(lessThanEqual(at, corners.zw))) found = region;
  }
  if (found < 0) return;
  vec2 position = mat2(texelFetch(regions, ivec2(1, found), 0)) * at + texelFetch(regions, ivec2(2, found), 0).xy;
  // A region's neighbour in the decoded picture shows something else, and must not bleed in.
  vec4 edges = texelFetch(regions, ivec2(3, found), 0);
  vec2 inset = 0.5 / vec2(textureSize(picture, 0));
  colour.rgb = textureLod(picture, clamp(position, edges.xy + inset, edges.zw - inset), 0.0).rgb;
}`;
