/** A parallel projection, so that one scale bar holds at every depth. Places are from the centre of the space. */
export class Camera {
  /**
   * @param {Scene} scene
   * @param {HTMLCanvasElement} canvas
   * @param {() => void} moved
   */
  constructor(scene, canvas, moved) {
    this.scene = scene;
    this.canvas = canvas;
    this.moved = moved;
    this.pose = this.firstPose();
    this.listen();
  }

  firstPose() {
    const flat = this.scene.dimensions === 2;
    return { azimuth: flat ? 0 : 0.6, elevation: flat ? Math.PI / 2 : 0.5, zoom: 1, focus: [0, 0, 0] };
  }

  /** The screen's right, its up, and the direction to the eye. */
  axes({ azimuth, elevation } = this.pose) {
    const [c, s, level, rise] = [Math.cos(azimuth), Math.sin(azimuth), Math.cos(elevation), Math.sin(elevation)];
    return [[c, s, 0], [-s * rise, c * rise, level], [s * level, -c * level, rise]];
  }

  /** The length that a CSS pixel stands for. */
  pixel() {
    const [across, up] = this.axes(this.firstPose()).map((axis) => axis.reduce((sum, part, a) => sum + Math.abs(part) * this.scene.size[a], 0));
    return (1.04 * Math.max(across / this.canvas.clientWidth, up / this.canvas.clientHeight)) / this.pose.zoom;
  }

  reset() {
    this.pose = this.firstPose();
    this.moved();
  }

  /**
   * @param {number} right
   * @param {number} down
   * @param {boolean} pan
   */
  drag(right, down, pan) {
    if (pan || this.scene.dimensions === 2) {
      const [across, up] = this.axes();
      this.pose.focus = this.pose.focus.map((part, a) => part + this.pixel() * (down * up[a] - right * across[a]));
    } else {
      this.pose.azimuth -= right / 150;
      this.pose.elevation = Math.min(Math.max(this.pose.elevation + down / 150, -Math.PI / 2), Math.PI / 2);
    }

    this.moved();
  }

  /** @param {number} factor */
  magnify(factor) {
    this.pose.zoom = Math.min(Math.max(this.pose.zoom * factor, 0.3), 200);
    this.moved();
  }

  listen() {
    const canvas = this.canvas;
    let last = [0, 0];
    canvas.onpointerdown = (event) => {
      canvas.setPointerCapture(event.pointerId);
      last = [event.clientX, event.clientY];
    };
    canvas.onpointermove = (event) => {
      if (!canvas.hasPointerCapture(event.pointerId)) return;
      this.drag(event.clientX - last[0], event.clientY - last[1], event.shiftKey || event.buttons > 1);
      last = [event.clientX, event.clientY];
    };
    canvas.addEventListener('wheel', (event) => {
      event.preventDefault();
      this.magnify(1.15 ** -Math.sign(event.deltaY));
    }, { passive: false });
    canvas.onkeydown = (event) => {
      const step = { ArrowLeft: [-20, 0], ArrowRight: [20, 0], ArrowUp: [0, -20], ArrowDown: [0, 20] }[event.key];
      const factor = { '+': 1.2, '-': 1 / 1.2 }[event.key];
      if (step) this.drag(step[0], step[1], event.shiftKey);
      if (factor) this.magnify(factor);
      return !step && !factor;
    };
    canvas.oncontextmenu = () => false;
    canvas.ondblclick = () => this.reset();
  }
}
