import type { Signalling } from '../../format/signalling.js';
import { inverse, multiply, rotationMatrix, viewMatrix } from '../../format/sphere.js';
import { reachOf, type Viewport } from '../choose-track.js';
import { REGION_VECTORS, regionTable } from '../region-table.js';
import { FRAGMENT_SHADER, VERTEX_SHADER } from './shaders.js';

const UNITS = { picture: 0, regions: 1 } as const;

function link(gl: WebGL2RenderingContext): WebGLProgram {
  const program = gl.createProgram();
  for (const [type, source] of [
    [gl.VERTEX_SHADER, VERTEX_SHADER],
    [gl.FRAGMENT_SHADER, FRAGMENT_SHADER],
  ] as const) {
    const shader = gl.createShader(type)!;
    gl.shaderSource(shader, source);
    gl.compileShader(shader);
    gl.attachShader(program, shader);
  }
  gl.linkProgram(program);
  if (!gl.getProgramParameter(program, gl.LINK_STATUS))
    throw new Error(`WebGL refused the shader: ${gl.getProgramInfoLog(program)}`);
  gl.useProgram(program);
  return program;
}

/** Draws a view of the sphere from the picture that it was last given. */
export class Renderer {
  /** The longest side that a picture may have. */
  readonly longestSide: number;
  private readonly gl: WebGL2RenderingContext;
  private readonly program: WebGLProgram;

  constructor(private readonly canvas: HTMLCanvasElement) {
    const gl = canvas.getContext('webgl2', { alpha: false, antialias: false, depth: false });
    if (!gl) throw new Error('The player needs WebGL 2, which this browser does not offer.');
    this.gl = gl;
    this.program = link(gl);
    this.longestSide = gl.getParameter(gl.MAX_TEXTURE_SIZE) as number;
    gl.pixelStorei(gl.UNPACK_COLORSPACE_CONVERSION_WEBGL, gl.NONE);
    for (const [name, unit] of Object.entries(UNITS)) {
      gl.activeTexture(gl.TEXTURE0 + unit);
      gl.bindTexture(gl.TEXTURE_2D, gl.createTexture());
      for (const filter of [gl.TEXTURE_MIN_FILTER, gl.TEXTURE_MAG_FILTER])
        gl.texParameteri(gl.TEXTURE_2D, filter, unit === UNITS.picture ? gl.LINEAR : gl.NEAREST);
      gl.uniform1i(this.uniform(name), unit);
    }
  }

  load(source: VideoFrame | OffscreenCanvas): void {
    const { gl, longestSide } = this;
    if (source instanceof VideoFrame && Math.max(source.displayWidth, source.displayHeight) > longestSide)
      throw new Error(`The picture has a side longer than ${longestSide} pixels, which is this browser's limit.`);
    gl.activeTexture(gl.TEXTURE0 + UNITS.picture);
    gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA, gl.RGBA, gl.UNSIGNED_BYTE, source);
  }

  /** The eyes share the canvas from left to right, and each has the whole `viewport`. */
  draw(signalling: Signalling, viewport: Viewport, eyes: readonly number[]): void {
    const { gl, canvas } = this;
    const [width, height] = [
      Math.round(canvas.clientWidth * devicePixelRatio),
      Math.round(canvas.clientHeight * devicePixelRatio),
    ];
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    const toPicture = multiply(inverse(rotationMatrix(signalling.rotation)), viewMatrix(viewport));
    gl.uniformMatrix3fv(this.uniform('toPicture'), true, toPicture.flat());
    gl.uniform2f(this.uniform('reach'), reachOf(viewport.across), reachOf(viewport.down));
    gl.uniform1i(this.uniform('isCube'), Number(signalling.projection === 'cubemap'));
    gl.activeTexture(gl.TEXTURE0 + UNITS.regions);
    for (const [index, eye] of eyes.entries()) {
      const table = regionTable(signalling, eye);
      const count = table.length / (4 * REGION_VECTORS);
      gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA32F, REGION_VECTORS, count, 0, gl.RGBA, gl.FLOAT, table);
      gl.uniform1i(this.uniform('regionCount'), count);
      gl.viewport(Math.floor((index * width) / eyes.length), 0, Math.ceil(width / eyes.length), height);
      gl.drawArrays(gl.TRIANGLES, 0, 3);
    }
  }

  private uniform(name: string): WebGLUniformLocation | null {
    return this.gl.getUniformLocation(this.program, name);
  }
}
