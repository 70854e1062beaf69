// The plane viewer. While the user moves, it shifts the pictures that it has; when they pause, it computes a sharp one.

class Viewer extends ViewerShell {
  constructor(root, flow) {
    super(root, flow, { stretch: false });
    const [x0, y0, x1, y1] = flow.mesh.box;
    this.extent = [x1 - x0, y1 - y0];
    this.centre = [(x0 + x1) / 2, (y0 + y1) / 2];
    root.querySelector("[data-toggle=stretch]").hidden = Math.max(...this.extent) < 8 * Math.min(...this.extent);
    this.player = flow.times && new Player(this, flow.times);
    this.start({ x: "x", y: "y", u: "velocity x", v: "velocity y" });
  }

  get window() {
    return this.windowAt(this.zoom, this.centre);
  }

  windowAt(zoom, [x, y]) {
    const scale = zoom * this.wholeScale;
    return { x, y, scaleX: scale * this.stretch[0], scaleY: scale * this.stretch[1], width: this.width, height: this.height };
  }

  layOut() {
    const [across, up] = this.extent, factor = ratio => this.options.stretch ? Math.max(1, Math.round(ratio)) : 1;
    this.stretch = [factor(up / across / 2), factor(across / up / 4)];
    this.fitFrame(up * this.stretch[1] / (across * this.stretch[0]));
    this.wholeScale = Math.min((this.width - 16) / (across * this.stretch[0]), (this.height - 16) / (up * this.stretch[1]));
    this.whole = null;
    this.show(this.zoom, this.centre, 0);
  }

  home() {
    this.zoomBy(0);
  }

  drag(dx, dy) {
    this.pan(dx, dy);
  }

  // About a point of the picture, until the smallest cell is far larger than the frame or the coordinates run out of digits.
  zoomBy(factor, x = this.width / 2, y = this.height / 2) {
    const { mesh } = this.flow, narrowest = Math.max(mesh.smallest / 50, 1e-12 * Math.max(...mesh.box.map(Math.abs)));
    const zoom = Math.max(1, Math.min(this.zoom * factor, Math.max(...this.extent) / narrowest)), { scaleX, scaleY } = this.window;
    const shift = 1 - this.zoom / zoom;
    this.show(zoom, [this.centre[0] + shift * (x - this.width / 2) / scaleX, this.centre[1] - shift * (y - this.height / 2) / scaleY]);
  }

  pan(dx, dy) {
    const { scaleX, scaleY } = this.window;
    this.show(this.zoom, [this.centre[0] - dx / scaleX, this.centre[1] + dy / scaleY]);
  }

  // Some of the domain's box always stays in view.
  show(zoom, centre, delay = 70) {
    const box = this.flow.mesh.box, { scaleX, scaleY } = this.windowAt(zoom, centre);
    this.zoom = zoom;
    this.centre = centre.map((value, axis) => {
      const half = axis ? this.height / 2 / scaleY : this.width / 2 / scaleX;
      const reach = zoom === 1 ? 0 : this.extent[axis] / 2 + 0.9 * half, middle = (box[axis] + box[axis + 2]) / 2;
      return Math.max(middle - reach, Math.min(middle + reach, value));
    });
    this.refresh(delay);
  }

  // The whole domain's picture stands behind the sharp one, for what a move uncovers.
  *render() {
    if (this.player?.playing) {
      yield* super.render({ ...this.options, streamlines: false }, 1);
      this.player.goOn();
      return;
    }
    yield* super.render();
    if (this.zoom === 1) this.whole = this.sharp;
    const box = this.flow.mesh.box, all = this.windowAt(1, [(box[0] + box[2]) / 2, (box[1] + box[3]) / 2]);
    this.whole ??= yield* this.flow.picture(all, { field: this.options.field }, 1);
  }

  paintPicture(context, window) {
    const outline = new Path2D();
    for (const picture of [this.whole, this.sharp]) {
      if (picture) this.place(context, picture, window);
    }
    traceBoundary(this.flow.mesh, window, outline);
    Object.assign(context, { lineWidth: 1.4, lineCap: "round" }).stroke(outline);
    return this.sharp?.field;
  }

  paintAxes(context, window) {
    drawAxes(context, window, this.stretch);
    if (this.player) Object.assign(context, { textAlign: "right" }).fillText(this.player.label, window.width, -9);
  }

  // Draws a picture where its window lies in the present one, over whatever is there.
  place(context, { canvas, window: old }, window) {
    const width = old.width * window.scaleX / old.scaleX, height = old.height * window.scaleY / old.scaleY;
    if (width > 100 * window.width) return;
    const left = (old.x - window.x) * window.scaleX + (window.width - width) / 2;
    const top = (window.y - old.y) * window.scaleY + (window.height - height) / 2;
    context.fillRect(left, top, width, height);
    context.drawImage(canvas, left, top, width, height);
  }

  // Shows the values at a point of the picture.
  point(column, row) {
    this.pointed = [column, row];
    const window = this.window, x = window.x + (column - this.width / 2) / window.scaleX;
    const y = window.y - (row - this.height / 2) / window.scaleY;
    const inFrame = column >= 0 && row >= 0 && column <= this.width && row <= this.height;
    this.showValues(inFrame ? { x, y, ...this.flow.valuesAt(window, x, y) } : {}, { x: window.scaleX, y: window.scaleY });
  }
}

const viewer = new Viewer(document.querySelector(".viewer"), new Flow(readSettings()));
