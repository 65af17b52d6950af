import { bytesAt, ramps } from './data.js';
import { Gpu } from './gpu.js';
import { capsuleShaders, fieldShaders, shadeShaders } from './shaders.js';

const textureUnits = { palette: 0, levels: 1, image: 2, depths: 3 };
// A corner has a bit for each axis. The edges at the corner that faces the first view would cross the picture.
const boxEdges = [0, 1, 2, 3, 4, 6].flatMap((from) => [1, 2, 4].map((bit) => [from, from | bit])).filter(([from, to]) => from !== to && to !== 0b101);
const boxEnds = [0, 1].map((end) => Uint16Array.from(boxEdges.flatMap((edge) => [1, 2, 4].map((bit) => (edge[end] & bit ? 65535 : 0)))));
const boxRadii = new Uint8Array(boxEdges.length);

/** The values at the ends of a field's colour ramp. @param {FieldFilm} field @param {Look} look */
export const rangeOf = (field, look) => (look.wholeRun ? field : field.frames[look.frame]);

/** Draws a scene of two or three dimensions. */
export class Renderer {
  /**
   * @param {WebGL2RenderingContext} gl
   * @param {Scene} scene
   */
  constructor(gl, scene) {
    this.gl = gl;
    this.scene = scene;
    this.gpu = new Gpu(gl);
    this.diagonal = Math.hypot(...scene.size);
    this.size = scene.size.map((length) => length / this.diagonal);
    this.capsules = this.gpu.program(capsuleShaders);
    this.field = this.gpu.program(fieldShaders);
    this.shade = this.gpu.program(shadeShaders);
    this.gpu.texture(textureUnits.palette, gl.TEXTURE_2D, gl.NEAREST);
    this.gpu.texture(textureUnits.levels, gl.TEXTURE_3D, gl.LINEAR);
    this.target = gl.createFramebuffer();
    gl.bindFramebuffer(gl.FRAMEBUFFER, this.target);
    for (const [attachment, unit] of [[gl.COLOR_ATTACHMENT0, textureUnits.image], [gl.DEPTH_ATTACHMENT, textureUnits.depths]]) {
      gl.framebufferTexture2D(gl.FRAMEBUFFER, attachment, gl.TEXTURE_2D, this.gpu.texture(unit, gl.TEXTURE_2D, gl.NEAREST), 0);
    }

    /** @type {FieldFrame | undefined} */
    this.uploaded = undefined;
  }

  /**
   * @param {import('./camera.js').Camera} camera
   * @param {Look} look
   */
  draw(camera, look) {
    const { gl, scene } = this;
    const flat = scene.dimensions === 2;
    const pixels = this.resize(camera.canvas);
    const cutAxis = [0, 1, 2].map((axis) => Number(axis === look.axis));
    const shared = {
      pixels, cutAxis, size: this.size, turn: camera.axes().flat(), isFlat: [Number(flat)],
      focus: camera.pose.focus.map((part) => part / this.diagonal),
      pixel: [(camera.pixel() * camera.canvas.clientWidth) / pixels[0] / this.diagonal],
      cutAt: cutAxis.map((on, axis) => on * (look.position - 0.5) * this.size[axis]),
    };

    gl.bindFramebuffer(gl.FRAMEBUFFER, this.target);
    gl.clearColor(1, 1, 1, 1);
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
    gl.enable(gl.DEPTH_TEST);
    gl.depthFunc(flat ? gl.ALWAYS : gl.LESS);
    if (look.field) this.drawField(look.field, look, shared);
    const cutSide = [1, -1, 1].map((side, axis) => (look.cut === 'corner' || (look.cut === 'half' && axis === look.axis) ? side : 0));
    scene.layers.forEach((layer, i) => look.layers[i].shown && this.drawLayer(layer, look.layers[i], look.frame, { ...shared, cutSide }));
    this.drawBox(shared);

    gl.bindFramebuffer(gl.FRAMEBUFFER, null);
    gl.disable(gl.DEPTH_TEST);
    this.gpu.use(this.shade, shared, { colours: textureUnits.image, depths: textureUnits.depths });
    gl.drawArrays(gl.TRIANGLE_STRIP, 0, 4);
  }

  /** The browser scales twice the pixels down, which smooths edges. @param {HTMLCanvasElement} canvas */
  resize(canvas) {
    const { gl, gpu } = this;
    const [width, height] = [canvas.clientWidth, canvas.clientHeight].map((length) => Math.max(2, 2 * length));
    if (canvas.width !== width || canvas.height !== height) {
      [canvas.width, canvas.height] = [width, height];
      gpu.unit(textureUnits.image).texImage2D(gl.TEXTURE_2D, 0, gl.RGBA8, width, height, 0, gl.RGBA, gl.UNSIGNED_BYTE, null);
      gpu.unit(textureUnits.depths).texImage2D(gl.TEXTURE_2D, 0, gl.DEPTH_COMPONENT24, width, height, 0, gl.DEPTH_COMPONENT, gl.UNSIGNED_INT, null);
      gl.viewport(0, 0, width, height);
    }

    return [width, height];
  }

  /** @param {Uint8Array} colours */
  paintWith(colours) {
    const { gl } = this;
    this.gpu.unit(textureUnits.palette).texImage2D(gl.TEXTURE_2D, 0, gl.RGBA8, colours.length / 4, 1, 0, gl.RGBA, gl.UNSIGNED_BYTE, colours);
  }

  /**
   * @param {FieldFilm} field
   * @param {Look} look
   * @param {Record<string, number[]>} shared
   */
  drawField(field, look, shared) {
    const { gl, gpu } = this;
    const [frame, { min, max }] = [field.frames[look.frame], rangeOf(field, look)];
    if (this.uploaded !== frame) {
      const [[nx, ny, nz], levels] = frame.levels[1] > 0 ? [field.shape, bytesAt(frame.levels)] : [[1, 1, 1], new Uint8Array(1)];
      gpu.unit(textureUnits.levels).texImage3D(gl.TEXTURE_3D, 0, gl.R8, nx, ny, nz, 0, gl.RED, gl.UNSIGNED_BYTE, levels);
      this.uploaded = frame;
    }

    this.paintWith(bytesAt(ramps[look.ramp]));
    const range = [frame.min, frame.max].map((value) => (value - min) / (max - min || 1));
    const own = { range, level: [look.surface ? look.level : -1], stride: [Math.max(this.size[0] / field.shape[0] / 2, 5e-4)] };
    gpu.use(this.field, { ...shared, ...own }, { colours: textureUnits.palette, levels: textureUnits.levels });
    gl.drawArrays(gl.TRIANGLE_STRIP, 0, 4);
  }

  /**
   * @param {Layer} layer
   * @param {LayerLook} look
   * @param {number} frame
   * @param {Record<string, number[]>} shared
   */
  drawLayer(layer, look, frame, shared) {
    this.paintWith(look.colours);
    this.gpu.use(this.capsules, { ...shared, largest: [layer.radius / this.diagonal] }, { colours: textureUnits.palette });
    for (const batch of layer.batches.filter(({ first, last }) => first <= frame && frame <= last)) {
      // Without a trait every level has the same colour, so any bytes will do.
      [batch.from, batch.to ?? batch.from, batch.radii, batch.levels[look.trait] ?? batch.radii].forEach((where, i) => this.gpu.feed(i, where, bytesAt(where), i < 2));
      this.gl.drawArraysInstanced(this.gl.TRIANGLE_STRIP, 0, 4, batch.radii[1]);
    }
  }

  /** @param {Record<string, number[]>} shared */
  drawBox(shared) {
    this.paintWith(Uint8Array.of(190, 190, 190, 255));
    this.gpu.use(this.capsules, { ...shared, cutSide: [0, 0, 0] }, { colours: textureUnits.palette });
    [...boxEnds, boxRadii, boxRadii].forEach((bytes, i) => this.gpu.feed(i, bytes, bytes, i < 2));
    this.gl.drawArraysInstanced(this.gl.TRIANGLE_STRIP, 0, 4, boxEdges.length);
  }
}
