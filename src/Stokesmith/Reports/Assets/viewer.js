// The viewer. While the user moves, it shifts the pictures that it has; when they pause, it computes a sharp one in short slices.

class Viewer {
  constructor(root, flow) {
    Object.assign(this, { root, flow, canvas: root.querySelector("canvas"), zoom: 1, job: 0 });
    this.options = { field: "speed", streamlines: true, mesh: false, fit: false, stretch: false };
    const [x0, y0, x1, y1] = flow.mesh.box;
    this.extent = [x1 - x0, y1 - y0];
    this.centre = [(x0 + x1) / 2, (y0 + y1) / 2];
    this.addControls();
    this.addReadout();
    listenForGestures(this.canvas, this);
    this.layOut();
    new ResizeObserver(() => this.canvas.clientWidth !== this.canvasWidth && setTimeout(() => this.layOut())).observe(root);
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => this.paint());
  }

  get window() {
    return this.windowAt(this.zoom, this.centre);
  }

  windowAt(zoom, [x, y]) {
    const scale = zoom * this.wholeScale;
    return { x, y, scaleX: scale * this.stretch[0], scaleY: scale * this.stretch[1], width: this.width, height: this.height };
  }

  addControls() {
    const actions = { in: () => this.zoomBy(2), out: () => this.zoomBy(0.5), home: () => this.zoomBy(0), save: () => this.save() };
    this.root.querySelector("[data-toggle=stretch]").hidden = Math.max(...this.extent) < 8 * Math.min(...this.extent);
    for (const button of this.root.querySelectorAll("button")) {
      const { field, toggle, action } = button.dataset;
      button.onclick = actions[action] ?? (() => {
        this.options = { ...this.options, ...field ? { field } : { [toggle]: !this.options[toggle] } };
        this.layOut();
      });
    }
  }

  addReadout() {
    const labels = { x: "x", y: "y", u: "velocity x", v: "velocity y" };
    for (const [key, field] of Object.entries(this.flow.fields)) labels[key] = field.label;
    this.outputs = Object.entries(labels).map(([key, label]) => {
      const output = Object.assign(element("output", "–"), { name: key, ariaLive: "off" });
      this.root.querySelector(".readout").appendChild(element("div", "")).append(element("small", label), output);
      return output;
    });
  }

  // The frame is as wide as the page, and as high as the domain needs within the screen.
  layOut() {
    for (const button of this.root.querySelectorAll("[data-field], [data-toggle]")) {
      button.setAttribute("aria-pressed", this.options[button.dataset.toggle] ?? button.dataset.field === this.options.field);
    }
    const [across, up] = this.extent, factor = ratio => this.options.stretch ? Math.max(1, Math.round(ratio)) : 1;
    this.stretch = [factor(up / across / 2), factor(across / up / 4)];
    this.canvasWidth = this.canvas.clientWidth;
    this.width = Math.max(100, this.canvasWidth - margins.left - margins.right);
    const wanted = (this.width - 16) * up * this.stretch[1] / (across * this.stretch[0]) + 16;
    this.height = Math.round(Math.max(Math.min(300, this.width / 2), Math.min(wanted, innerHeight - 240, 720)));
    this.wholeScale = Math.min((this.width - 16) / (across * this.stretch[0]), (this.height - 16) / (up * this.stretch[1]));
    this.canvas.style.height = `${this.height + margins.top + margins.bottom}px`;
    this.whole = null;
    this.show(this.zoom, this.centre, 0);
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
    this.canvas.classList.toggle("zoomed", zoom > 1);
    this.frame ||= requestAnimationFrame(() => this.paint());
    this.root.setAttribute("aria-busy", true);
    clearTimeout(this.job);
    const steps = this.render();
    const work = (slice = 14) => {
      for (const until = performance.now() + slice; performance.now() < until;) {
        if (steps.next().done) return;
      }
      this.job = setTimeout(work);
    };
    // The first picture is there when the page appears, unless the mesh is huge.
    const first = this.job === 0;
    this.job = first ? -1 : setTimeout(work, delay);
    if (first) work(1500);
  }

  // The whole domain's picture stands behind the sharp one, for what a move uncovers.
  *render() {
    this.sharp = yield* this.flow.picture(this.window, this.options, Math.min(2, devicePixelRatio));
    this.paint();
    this.root.setAttribute("aria-busy", false);
    if (this.zoom === 1) this.whole = this.sharp;
    const box = this.flow.mesh.box, all = this.windowAt(1, [(box[0] + box[2]) / 2, (box[1] + box[3]) / 2]);
    this.whole ??= yield* this.flow.picture(all, { field: this.options.field }, 1);
  }

  paint(canvas = this.canvas, density = devicePixelRatio, { color: ink, backgroundColor: paper } = getComputedStyle(document.body)) {
    this.frame = 0;
    const window = this.window;
    const size = [this.canvasWidth, this.height + margins.top + margins.bottom].map(length => Math.round(length * density));
    if (canvas.width !== size[0] || canvas.height !== size[1]) [canvas.width, canvas.height] = size;
    const context = canvas.getContext("2d"), outline = new Path2D();
    context.save();
    Object.assign(context, { fillStyle: paper }).fillRect(0, 0, ...size);
    context.setTransform(density, 0, 0, density, Math.round(margins.left * density), Math.round(margins.top * density));
    context.save();
    context.clip(new Path2D(`M0 0h${this.width}v${this.height}H0z`));
    for (const picture of [this.whole, this.sharp]) {
      if (picture) this.place(context, picture, window);
    }
    traceBoundary(this.flow.mesh, window, outline);
    Object.assign(context, { strokeStyle: ink, lineWidth: 1.4, lineCap: "round" }).stroke(outline);
    context.restore();
    Object.assign(context, { fillStyle: ink, strokeStyle: ink, lineWidth: 0.6, font: "12px system-ui, sans-serif" });
    drawAxes(context, window, this.stretch);
    drawColourBar(context, window, this.sharp?.field ?? this.flow.fields[this.options.field]);
    context.restore();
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

  // Shows the values at a point of the picture; its coordinates get the digits that tell one pixel from the next.
  point(column, row) {
    const window = this.window, x = window.x + (column - this.width / 2) / window.scaleX;
    const y = window.y - (row - this.height / 2) / window.scaleY;
    const inFrame = column >= 0 && row >= 0 && column <= this.width && row <= this.height;
    const values = inFrame ? { x, y, ...this.flow.valuesAt(window, x, y) } : {}, scales = { x: window.scaleX, y: window.scaleY };
    for (const output of this.outputs) {
      const value = values[output.name], scale = scales[output.name];
      const digits = scale ? Math.max(1, Math.min(16, Math.ceil(Math.log10(Math.abs(value) * scale)) + 1))
        : output.name === "indicator" ? 2 : 4;
      output.value = Number.isFinite(value) ? numberText(value, digits) : "–";
    }
  }

  // Black on white at three times the screen's resolution, for print.
  save() {
    const canvas = document.createElement("canvas"), kept = this.sharp, steps = this.flow.picture(this.window, this.options, 3);
    let step;
    while (!(step = steps.next()).done);
    this.sharp = step.value;
    this.paint(canvas, 3, { color: "#000", backgroundColor: "#fff" });
    this.sharp = kept;
    canvas.toBlob(blob => download(blob, `${document.title} ${this.options.field}`, "png"));
  }
}

const viewer = new Viewer(document.querySelector(".viewer"), new Flow(JSON.parse(document.getElementById("settings").textContent)));
