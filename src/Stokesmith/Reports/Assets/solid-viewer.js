// The viewer of solids. While the user moves, it draws coarse pictures; when they pause, it computes a sharp one.

// A coarse picture has about this many pixels.
const draftPixels = 70000;

// The axes that run to the right and upwards when a cut is seen face on, as in CutPlane.cs.
const axesInCut = [[1, 2], [0, 2], [0, 1]];

const combine = (s, a, t, b) => a.map((value, i) => s * value + t * b[i]);

class SolidViewer extends ViewerShell {
  constructor(root, flow) {
    const { axis, position, yaw, pitch } = flow.settings, { box } = flow.mesh;
    super(root, flow, { axis, position, outside: false, walls: false });
    this.extent = [0, 1, 2].map(i => box[i + 3] - box[i]);
    this.middle = [0, 1, 2].map(i => (box[i] + box[i + 3]) / 2);
    this.positions = this.middle.map((middle, i) => i === axis ? position : middle);
    this.names = [...root.querySelectorAll(".parts span")].map(span => span.textContent);

    // The view is turned by yaw and pitch from facing a cut across this axis.
    this.view = this.firstView = { facing: axis, yaw, pitch };
    this.centre = this.middle;
    [this.slider, this.coordinate] = root.querySelectorAll(".cut input");
    this.slider.oninput = () => this.slide(Number(this.slider.value));
    this.coordinate.onchange = () => this.cut(this.options.axis, this.coordinate.valueAsNumber);
    for (const button of root.querySelectorAll("[data-axis]")) button.onclick = () => this.chooseCut(Number(button.dataset.axis));
    const step = share => () => this.slide(Number(this.slider.value) + share);
    this.start({ x: "x", y: "y", z: "z", boundary: "boundary" }, { face: () => this.face() }, {
      x: () => this.chooseCut(0), y: () => this.chooseCut(1), z: () => this.chooseCut(2), f: () => this.face(),
      PageUp: step(0.025), PageDown: step(-0.025),
    });
  }

  get window() {
    const { width, height } = this, { right, up, near } = this.directions(this.view);
    const fit = view => Math.min(...this.spans(view).map((span, i) => ((i ? height : width) - 16) / span));

    // Seen from its end, a long channel would else grow to fill the frame.
    const scale = this.zoom * Math.min(fit(this.view), fit({ ...this.view, yaw: 0, pitch: 0 }));
    return { centre: this.centre, right, up, near, scaleX: scale, scaleY: scale, width, height };
  }

  directions({ facing, yaw, pitch }) {
    const unit = axis => [0, 1, 2].map(i => i === axis ? 1 : 0), [right, up] = axesInCut[facing].map(unit);
    const near = unit(facing).map(value => facing === 1 ? -value : value), level = combine(Math.cos(yaw), near, Math.sin(yaw), right);
    return {
      right: combine(Math.cos(yaw), right, -Math.sin(yaw), near),
      up: combine(Math.cos(pitch), up, -Math.sin(pitch), level),
      near: combine(Math.cos(pitch), level, Math.sin(pitch), up),
    };
  }

  // How wide and how high the solid's box is in a view.
  spans(view) {
    const { right, up } = this.directions(view);
    return [right, up].map(direction => dot(direction.map(Math.abs), this.extent));
  }

  layOut() {
    const [across, up] = this.spans(this.firstView);
    this.fitFrame(Math.max(0.45, up / across));
    this.cut(this.options.axis, this.options.position, 0);
  }

  // Choosing the present axis again takes the cut away.
  chooseCut(axis) {
    this.cut(axis === this.options.axis ? -1 : axis, this.positions[axis]);
    if (this.view.yaw === 0 && this.view.pitch === 0) this.face();
  }

  // Moves the cut to a share of the box, rounded to a short number.
  slide(share) {
    const { axis } = this.options, step = 10 ** Math.floor(Math.log10(this.extent[axis] / 300));
    if (axis >= 0) this.cut(axis, step * Math.round((this.flow.mesh.box[axis] + share * this.extent[axis]) / step));
  }

  cut(axis, wanted, delay = 70) {
    const { box } = this.flow.mesh, kept = Number.isFinite(wanted) ? wanted : this.options.position;
    const position = axis < 0 ? 0 : this.positions[axis] = Math.max(box[axis], Math.min(box[axis + 3], kept));
    this.options = { ...this.options, axis, position };
    for (const button of this.root.querySelectorAll("[data-axis]")) button.setAttribute("aria-pressed", button.dataset.axis === `${axis}`);
    this.slider.disabled = this.coordinate.disabled = this.root.querySelector("[data-action=face]").disabled = axis < 0;
    if (axis >= 0) this.slider.value = (position - box[axis]) / this.extent[axis];
    this.coordinate.value = axis < 0 ? "" : numberText(position, 12).replace("−", "-");
    this.show(this.zoom, this.centre, delay);
  }

  face() {
    if (this.options.axis >= 0) this.view = { facing: this.options.axis, yaw: 0, pitch: 0 };
    this.show(this.zoom, this.centre);
  }

  home() {
    this.view = this.firstView;
    this.show(1, this.middle);
  }

  drag(dx, dy) {
    const { facing, yaw, pitch } = this.view, turn = 1 / 200;
    this.view = { facing, yaw: yaw - turn * dx, pitch: Math.max(-Math.PI / 2, Math.min(Math.PI / 2, pitch + turn * dy)) };
    this.show(this.zoom, this.centre);
  }

  // The position that lies so many pixels to the right of the picture's centre, and below it.
  shifted(dx, dy) {
    const { centre, right, up, scaleX } = this.window;
    return combine(1, centre, 1 / scaleX, combine(dx, right, -dy, up));
  }

  pan(dx, dy) {
    this.show(this.zoom, this.shifted(-dx, -dy));
  }

  zoomBy(factor, x = this.width / 2, y = this.height / 2) {
    const zoom = Math.max(1, Math.min(1e5, this.zoom * factor)), shift = 1 - this.zoom / zoom;
    this.show(zoom, this.shifted(shift * (x - this.width / 2), shift * (y - this.height / 2)));
  }

  // A zoomed view turns about a point of the cut, to which its centre slides along the line of sight. It stays near the solid.
  show(zoom, centre, delay = 70) {
    const { axis, position } = this.options, { near } = this.directions(this.view), reach = Math.hypot(...this.extent) / 2;
    const onPlane = Math.abs(near[axis]) > 0.2 ? combine(1, centre, (position - centre[axis]) / near[axis], near) : centre;
    this.zoom = zoom;
    this.centre = this.middle.map((middle, i) => zoom === 1 ? middle : Math.max(middle - reach, Math.min(middle + reach, onPlane[i])));
    this.sharp = null;
    this.refresh(delay);
  }

  paintPicture(context, window) {
    const density = Math.min(1, Math.sqrt(draftPixels / (window.width * window.height)));
    const { canvas, creases, field } = this.sharp ?? finish(this.flow.picture(window, { ...this.options, streamlines: false }, density));
    context.drawImage(canvas, 0, 0, window.width, window.height);
    context.scale(window.width / canvas.width, window.height / canvas.height);
    Object.assign(context, { lineWidth: canvas.width / window.width, lineCap: "round" }).stroke(creases.shown);
    Object.assign(context, { globalAlpha: 0.18, lineCap: "butt" }).stroke(creases.hidden);
    return field;
  }

  // A cut that is seen face on gets scales, and any other view three arrows.
  paintAxes(context, window) {
    const { facing, yaw, pitch } = this.view, [right, up] = axesInCut[facing];
    if (yaw === 0 && pitch === 0) {
      drawAxes(context, { ...window, x: window.centre[right], y: window.centre[up] }, [1, 1], ["xyz"[right], "xyz"[up]]);
      return;
    }
    const x = -margins.left / 2, y = window.height + 4, arrows = new Path2D();
    context.textAlign = "center";
    [..."xyz"].forEach((name, axis) => {
      const dx = 20 * window.right[axis], dy = -20 * window.up[axis], beyond = 1 + 6 / Math.max(3, Math.hypot(dx, dy));
      arrows.moveTo(x, y);
      arrows.lineTo(x + dx, y + dy);
      context.fillText(name, x + beyond * dx, y + beyond * dy + 4);
    });
    context.stroke(arrows);
  }

  // Shows the values of what is seen at a point of the picture.
  point(column, row) {
    const window = { ...this.window, centre: this.shifted(column - this.width / 2, row - this.height / 2) }, scale = window.scaleX;
    const values = column >= 0 && row >= 0 && column <= this.width && row <= this.height ? this.flow.valuesAt(window, this.options) : null;
    for (const axis of values ? "xyz" : "") values[axis] = Math.abs(values[axis]) * scale < 0.01 ? 0 : values[axis];
    this.showValues({ ...values, boundary: this.names[values?.part] }, { x: scale, y: scale, z: scale });
  }
}

const viewer = new SolidViewer(document.querySelector(".viewer"), new SolidFlow(readSettings()));
