// What the viewers of plane and solid flows share: the buttons, the readout, the frame, and the slices of time in which a sharp picture
// is computed. A viewer adds window, layOut, drag, pan, zoomBy, home, point, render, paintPicture and paintAxes.

class ViewerShell {
  constructor(root, flow, options) {
    Object.assign(this, { root, flow, canvas: root.querySelector("canvas"), zoom: 1, job: 0 });
    this.options = { field: "speed", streamlines: true, mesh: false, fit: false, ...options };
  }

  // The labels are those of the readout, by key.
  start(labels, moreActions = {}, moreKeys = {}) {
    const actions = { in: () => this.zoomBy(2), out: () => this.zoomBy(0.5), home: () => this.home(), save: () => this.save() };
    for (const button of this.root.querySelectorAll("[data-field], [data-toggle], [data-action]")) {
      const { field, toggle, action } = button.dataset;
      button.onclick = actions[action] ?? moreActions[action] ?? (() => {
        this.options = { ...this.options, ...field ? { field } : { [toggle]: !this.options[toggle] } };
        this.layOut();
      });
    }
    for (const [key, field] of Object.entries(this.flow.fields)) labels[key] = field.label;
    this.outputs = Object.entries(labels).map(([key, label]) => {
      const output = Object.assign(element("output", "–"), { name: key, ariaLive: "off" });
      this.root.querySelector(".readout").appendChild(element("div", "")).append(element("small", label), output);
      return output;
    });
    listenForGestures(this.canvas, this, moreKeys);
    this.layOut();
    new ResizeObserver(() => this.canvas.clientWidth !== this.canvasWidth && setTimeout(() => this.layOut())).observe(this.root);
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => this.paint());
  }

  // The frame is as wide as the page, and as high as a picture of this height over width needs within the screen.
  fitFrame(aspect) {
    for (const button of this.root.querySelectorAll("[data-field], [data-toggle]")) {
      button.setAttribute("aria-pressed", this.options[button.dataset.toggle] ?? button.dataset.field === this.options.field);
    }
    this.canvasWidth = this.canvas.clientWidth;
    this.width = Math.max(100, this.canvasWidth - margins.left - margins.right);
    const wanted = (this.width - 16) * aspect + 16;
    this.height = Math.round(Math.max(Math.min(300, this.width / 2), Math.min(wanted, innerHeight - 240, 720)));
    this.canvas.style.height = `${this.height + margins.top + margins.bottom}px`;
  }

  // Paints what there is at once, and starts on a sharp picture when the user has paused for so many milliseconds.
  refresh(delay) {
    this.canvas.classList.toggle("zoomed", this.zoom > 1);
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

  *render(options = this.options, density = Math.min(2, devicePixelRatio)) {
    this.sharp = yield* this.flow.picture(this.window, options, density);
    this.paint();
    this.root.setAttribute("aria-busy", false);
  }

  paint(canvas = this.canvas, density = devicePixelRatio, { color: ink, backgroundColor: paper } = getComputedStyle(document.body)) {
    this.frame = 0;
    const window = this.window;
    const size = [this.canvasWidth, this.height + margins.top + margins.bottom].map(length => Math.round(length * density));
    if (canvas.width !== size[0] || canvas.height !== size[1]) [canvas.width, canvas.height] = size;
    const context = canvas.getContext("2d");
    context.save();
    Object.assign(context, { fillStyle: paper, strokeStyle: ink }).fillRect(0, 0, ...size);
    context.setTransform(density, 0, 0, density, Math.round(margins.left * density), Math.round(margins.top * density));
    context.save();
    context.clip(new Path2D(`M0 0h${this.width}v${this.height}H0z`));
    const field = this.paintPicture(context, window);
    context.restore();
    Object.assign(context, { fillStyle: ink, lineWidth: 0.6, font: "12px system-ui, sans-serif" });
    this.paintAxes(context, window);
    drawColourBar(context, window, field ?? this.flow.fields[this.options.field]);
    context.restore();
  }

  // A coordinate has pixels per unit among the scales, and gets the digits that tell one pixel from the next.
  showValues(values, scales) {
    for (const output of this.outputs) {
      const value = values[output.name], scale = scales[output.name];
      const digits = scale ? Math.max(1, Math.min(16, Math.ceil(Math.log10(Math.abs(value) * scale)) + 1))
        : output.name === "indicator" ? 2 : 4;
      output.value = typeof value === "string" ? value : Number.isFinite(value) ? numberText(value, digits) : "–";
    }
  }

  // Black on white at three times the screen's resolution, for print.
  save() {
    const canvas = document.createElement("canvas"), kept = this.sharp;
    this.sharp = finish(this.flow.picture(this.window, this.options, 3));
    this.paint(canvas, 3, { color: "#000", backgroundColor: "#fff" });
    this.sharp = kept;
    canvas.toBlob(blob => download(blob, `${document.title} ${this.options.field}`, "png"));
  }
}

// What a generator returns when it is run to its end.
function finish(steps) {
  let step;
  while (!(step = steps.next()).done);
  return step.value;
}
