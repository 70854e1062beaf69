// The fields of a solid flow, and the picture of one of them on the cut and the walls.

class SolidFlow {
  constructor(settings) {
    Object.assign(this, { settings, fields: settings.fields, tints: decodeBase64(settings.tints), mesh: new SolidMesh() });
    this.scene = new Scene(this.mesh);
  }

  // The function (cell) of a field at the point to which the mesh was moved. That of a logarithmic field gives the decimal logarithm.
  formula(key) {
    const { mesh } = this;
    if (key === "speed" || key === "vorticity") {
      const [x, y, z] = [..."xyz"].map(axis => mesh.channel(`${key === "speed" ? "velocity" : key}-${axis}`));
      return () => Math.sqrt(mesh.value(x) ** 2 + mesh.value(y) ** 2 + mesh.value(z) ** 2);
    }
    if (key === "indicator") {
      const decades = mesh.channel(key, mesh.cells);
      return cell => decades[cell];
    }
    const channel = mesh.channel({ u: "velocity-x", v: "velocity-y", w: "velocity-z", viscosity: "rate" }[key] ?? key);
    return key === "viscosity" ? () => logViscosity(this.settings.law, mesh.value(channel) ** 2) : () => mesh.value(channel);
  }

  // The position, the part and all values of what is seen at the window's centre; null if that is nothing.
  valuesAt(window, options) {
    const { mesh, scene } = this, pixel = { ...window, width: 1, height: 1 };
    scene.cutAt(options.axis, options.position);
    let values = null;
    finish(visitPixels(scene, pixel, finish(scanScene(scene, pixel, options.outside)), 0, scan => {
      const cell = scene.cells[scan.triangle], reference = [3, 4, 5].map(i => scan.coordinate(i)), [x, y, z] = mesh.place(cell, reference);
      values = { x, y, z, part: scene.parts[scan.triangle] };
      mesh.moveTo(cell, ...reference);
      for (const [key, { scale }] of Object.entries(this.fields)) {
        values[key] = scale === "logarithmic" ? 10 ** this.formula(key)(cell) : this.formula(key)(cell);
      }
    }));
    return values;
  }

  // Yields until it can return { canvas, window, field, creases }.
  *picture(window, options, density) {
    const { mesh, scene } = this, pixels = resample(window, density), { width, height } = pixels, formula = this.formula(options.field);
    scene.cutAt(options.axis, options.position);
    const seen = yield* scanScene(scene, pixels, options.outside), values = new Float64Array(width * height).fill(NaN);
    const lights = new Float32Array(width * height), inside = options.mesh ? new Float32Array(width * height) : null;
    yield* visitPixels(scene, pixels, seen, 0, (scan, pixel) => {
      const cell = scene.cells[scan.triangle], xi = scan.coordinate(3), eta = scan.coordinate(4), zeta = scan.coordinate(5);
      if (inside) inside[pixel] = scan.inside(xi, eta, zeta);
      lights[pixel] = scan.light;
      if (scan.triangle < scene.surfaceCount && !options.walls) return;
      mesh.moveTo(cell, xi, eta, zeta);
      values[pixel] = formula(cell);
    });
    const field = options.fit ? fitted(this.fields[options.field], values) : this.fields[options.field];
    const canvas = Object.assign(document.createElement("canvas"), { width, height }), context = canvas.getContext("2d");
    const image = context.createImageData(width, height);
    for (let start = 0; start < values.length; start += 100000) {
      const end = Math.min(values.length, start + 100000);
      colour(image.data, field, values, inside, density, start, end);
      this.lightWalls(image.data, seen.owners, lights, options.walls, inside, density, start, end);
      yield;
    }
    context.putImageData(image, 0, 0);
    context.scale(width / window.width, height / window.height);
    if (options.streamlines && options.axis >= 0) yield* this.streamlines(context, window, options, field.scale === "about-zero");
    return { canvas, window, field, creases: traceCreases(scene, pixels, seen) };
  }

  // A wall that shows the field is shaded only faintly, so that its colours can still be read.
  lightWalls(rgba, owners, lights, showField, inside, density, start, end) {
    const { tints, scene: { parts, surfaceCount } } = this;
    for (let i = start; i < end; i++) {
      if (owners[i] < 0 || owners[i] >= surfaceCount) continue;
      const line = inside && !showField ? Math.max(0, Math.min(1, 0.5 + 0.35 * density - inside[i])) : 0;
      for (let channel = 0; channel < 3; channel++) {
        rgba[4 * i + channel] = showField
          ? rgba[4 * i + channel] * (0.4 + 0.6 * lights[i])
          : tints[3 * parts[owners[i]] + channel] * lights[i] * (1 - 0.55 * line);
      }
      rgba[4 * i + 3] = 255;
    }
  }

  // The lines of the velocity within the cut, traced on the screen where the cut is in sight.
  *streamlines(context, window, { axis, outside }, onLight) {
    const { mesh, scene } = this, grid = resample(window, 0.6), { width, height } = grid, { right, up, near } = window;
    const channels = [..."xyz"].map(name => mesh.channel(`velocity-${name}`)), velocity = new Float64Array(3);
    const u = new Float64Array(width * height).fill(NaN), v = new Float64Array(width * height);
    yield* visitPixels(scene, grid, yield* scanScene(scene, grid, outside), scene.surfaceCount, (scan, pixel) => {
      mesh.moveTo(scene.cells[scan.triangle], scan.coordinate(3), scan.coordinate(4), scan.coordinate(5));
      for (let i = 0; i < 3; i++) velocity[i] = mesh.value(channels[i]);
      const least = this.settings.leastShareInPlane * velocity[axis];
      velocity[axis] = 0;
      if (dot(velocity, velocity) < least * least) return;
      u[pixel] = grid.scaleX * dot(velocity, right);
      v[pixel] = -grid.scaleY * dot(velocity, up);
    });
    const extents = [0, 1, 2].filter(i => i !== axis).map(i => (mesh.box[i + 3] - mesh.box[i]) * Math.sqrt(1 - near[i] ** 2));
    const spacing = 0.6 * Math.max(10, Math.min(26, Math.min(...extents) * window.scaleX / 13));
    const lines = yield* new Streamlines(u, v, width, height, spacing).trace();
    drawStreamlines(context, lines, window.width / width, window.height / height, onLight);
  }
}
