// Which part of the floor is seen, and how mouse, fingers and keys change that.

const PADDING = 44; // pixels around the whole floor
const CLOSEST = 80; // pixels to a metre
const STEP = 1.5, NUDGE = 60, SLIP = 6;
const ARROWS = { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

export class Viewport {
  zoom = 1; // at which the whole floor is seen
  centre = [0, 0];
  bounds = [[0, 0], [0, 0]];
  size = [0, 0];
  #pointers = new Map();
  #travel = 0;

  /** `onTap` gets the pixel of a click or a tap that has not dragged. */
  constructor(element, onMove, onTap) {
    Object.assign(this, { element, onMove, onTap });
    new ResizeObserver(() => {
      this.size = [element.clientWidth, element.clientHeight];
      this.#settle();
    }).observe(element);
    element.addEventListener("wheel", (event) => this.#wheel(event), { passive: false });
    element.onpointerdown = (event) => this.#press(event);
    element.onpointermove = (event) => this.#drag(event);
    element.onpointerup = element.onpointercancel = (event) => this.#lift(event);
    element.ondblclick = (event) => this.zoomBy(2, this.#pixel(event));
    element.onkeydown = (event) => this.#key(event);
  }

  get #wholeScale() {
    const room = this.size.map((length) => Math.max(length - 2 * Math.min(PADDING, this.size[0] / 13), 1));
    return Math.min(...this.bounds.map(([low, high], axis) => room[axis] / (high - low)), CLOSEST);
  }

  get scale() {
    return this.zoom * this.#wholeScale;
  }

  /** From metres to pixels, as things stand now. */
  projection() {
    const { scale, centre: [cx, cy], size: [width, height] } = this;
    return ([x, y]) => [width / 2 + (x - cx) * scale, height / 2 - (y - cy) * scale];
  }

  sees([x, y], margin = 0) {
    return x >= -margin && y >= -margin && x <= this.size[0] + margin && y <= this.size[1] + margin;
  }

  cover(points) {
    this.bounds = [0, 1].map((axis) => points.reduce(([low, high], it) => [Math.min(low, it[axis]), Math.max(high, it[axis])], [Infinity, -Infinity]));
    this.#settle();
  }

  /** Move a point, in metres, into view. */
  reveal(point) {
    if (this.sees(this.projection()(point), -PADDING)) return;
    this.centre = point;
    this.#settle();
  }

  /** The floor stays still under the pixel `at`. */
  zoomBy(factor, at = this.size.map((length) => length / 2)) {
    const before = this.scale;
    this.zoom = clamp(this.zoom * factor, 1, Math.max(CLOSEST / this.#wholeScale, 4));
    this.panBy(at.map((pixel, axis) => (pixel - this.size[axis] / 2) * (1 - this.scale / before)));
  }

  panBy([dx, dy]) {
    this.centre = [this.centre[0] - dx / this.scale, this.centre[1] + dy / this.scale];
    this.#settle();
  }

  /** The floor cannot be lost from view. */
  #settle() {
    this.centre = this.bounds.map(([low, high], axis) => {
      const leeway = Math.max(0, (high - low) / 2 - (this.size[axis] / 2 - (this.zoom > 1 ? 2 * PADDING : 0)) / this.scale);
      return clamp(this.centre[axis], (low + high) / 2 - leeway, (low + high) / 2 + leeway);
    });
    this.element.classList.toggle("zoomed", this.zoom > 1);
    this.onMove();
  }

  #pixel({ clientX, clientY }) {
    const { left, top } = this.element.getBoundingClientRect();
    return [clientX - left, clientY - top];
  }

  #wheel(event) {
    if (this.zoom === 1 && event.deltaY >= 0 && !event.ctrlKey) return; // the page scrolls on
    event.preventDefault();
    const notches = event.deltaY / (event.deltaMode ? 3 : event.ctrlKey ? 30 : 100);
    this.zoomBy(STEP ** -clamp(notches, -2, 2), this.#pixel(event));
  }

  #press(event) {
    if (event.button) return;
    this.element.setPointerCapture(event.pointerId);
    this.#pointers.set(event.pointerId, this.#pixel(event));
    this.#travel = this.#pointers.size > 1 ? Infinity : 0;
  }

  /** One finger or two: the middle moves the floor, and the spread zooms it. */
  #drag(event) {
    if (!this.#pointers.has(event.pointerId)) return;
    const grip = () => {
      const [a, b = a] = this.#pointers.values();
      return [[(a[0] + b[0]) / 2, (a[1] + b[1]) / 2], Math.hypot(a[0] - b[0], a[1] - b[1])];
    };
    const [from, before] = grip();
    this.#pointers.set(event.pointerId, this.#pixel(event));
    const [to, after] = grip(), shift = [to[0] - from[0], to[1] - from[1]];
    this.#travel += Math.hypot(...shift);
    if (before && after) this.zoomBy(after / before, from);
    this.panBy(shift);
  }

  #lift(event) {
    if (this.#pointers.delete(event.pointerId) && event.type === "pointerup" && this.#travel < SLIP) this.onTap(this.#pixel(event));
  }

  #key(event) {
    const factor = { "+": STEP, "=": STEP, "-": 1 / STEP, 0: 0 }[event.key];
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (factor !== undefined) this.zoomBy(factor);
    else if (ARROWS[event.key] && this.zoom > 1) this.panBy(ARROWS[event.key].map((way) => way * NUDGE));
    else return;
    event.preventDefault();
  }
}
