// The fields that the viewer shows, and the picture of one of them in a window.

class Flow {
  constructor(settings) {
    this.mesh = new CellMesh();
    this.law = settings.law;
    this.times = settings.times;
    this.fields = settings.fields;

    // How far a curved cell's stored shape may be off, relative to its size.
    this.slack = 2 ** -(settings.bits + 4);
  }

  // The function (cell, ξ, η) of a field or of a velocity component. That of a logarithmic field gives the decimal logarithm.
  formula(key) {
    const get = name => this.mesh.channel(name);

    // The sum of the squares of those of these channels that the flow has.
    const squares = (...names) => {
      const channels = names.map(get).filter(Boolean);
      return (cell, xi, eta) => {
        let sum = 0;
        for (const channel of channels) sum += channel.at(cell, xi, eta) ** 2;
        return sum;
      };
    };
    if (key === "speed") {
      const squared = squares("u", "v", "swirl");
      return (cell, xi, eta) => Math.sqrt(squared(cell, xi, eta));
    }
    if (key === "viscosity") {
      const stretch = squares("ux", "vy", "hoop"), shear = squares("shear", "shear-x", "shear-y");
      const spin = squares("vorticity", "spin-x", "spin-y");
      return (cell, xi, eta) => {
        // s² is 2 D:D, or else |∇u|² = D:D + ω²/2.
        const strain = stretch(cell, xi, eta) + shear(cell, xi, eta) / 2;
        return logViscosity(this.law, this.law.rate === "shear" ? 2 * strain : strain + spin(cell, xi, eta) / 2);
      };
    }
    const channel = get(key);
    return key === "indicator" ? cell => Math.log10(channel.constant(cell)) : (cell, xi, eta) => channel.at(cell, xi, eta);
  }

  // All values at a position, by key; null outside the fluid.
  valuesAt(window, x, y) {
    const place = locate(this.mesh, window, this.slack, x, y);
    return place && Object.fromEntries(["u", "v", ...Object.keys(this.fields)].map(key => {
      const value = this.formula(key)(place.cell, place.xi, place.eta);
      return [key, this.fields[key]?.scale === "logarithmic" ? 10 ** value : value];
    }));
  }

  // Yields until it can return { canvas, window, field }: the field, with the mesh and streamlines if the options ask for them.
  *picture(window, options, density) {
    const pixels = resample(window, density), { width, height } = pixels, formula = this.formula(options.field);
    const values = new Float64Array(width * height).fill(NaN), inside = new Float32Array(width * height).fill(-Infinity);
    yield* scanWindow(this.mesh, pixels, this.slack, (scan, x, y) => {
      if (scan.inside < inside[y * width + x]) return;
      inside[y * width + x] = scan.inside;
      values[y * width + x] = formula(scan.cell, scan.xi, scan.eta);
    });
    const field = options.fit ? fitted(this.fields[options.field], values) : this.fields[options.field];
    const canvas = Object.assign(document.createElement("canvas"), { width, height }), context = canvas.getContext("2d");
    const image = context.createImageData(width, height);
    for (let start = 0; start < values.length; start += 100000) {
      colour(image.data, field, values, options.mesh ? inside : null, density, start, Math.min(values.length, start + 100000));
      yield;
    }
    context.putImageData(image, 0, 0);
    context.scale(width / window.width, height / window.height);
    if (options.streamlines) yield* this.streamlines(context, window, field.scale === "about-zero");
    return { canvas, window, field };
  }

  *streamlines(context, window, onLight) {
    const grid = resample(window, 0.6), { width, height } = grid, mesh = this.mesh, psi = mesh.channel("psi"), curl = new Float64Array(2);
    const u = new Float64Array(width * height).fill(NaN), v = new Float64Array(width * height);
    yield* scanWindow(mesh, grid, this.slack, (scan, x, y) => {
      if (psi) scan.curl(psi, curl);
      u[y * width + x] = psi ? curl[0] : grid.scaleX * mesh.channel("u").at(scan.cell, scan.xi, scan.eta);
      v[y * width + x] = psi ? curl[1] : -grid.scaleY * mesh.channel("v").at(scan.cell, scan.xi, scan.eta);
    });
    const across = Math.min((mesh.box[2] - mesh.box[0]) * window.scaleX, (mesh.box[3] - mesh.box[1]) * window.scaleY);
    const lines = yield* new Streamlines(u, v, width, height, 0.6 * Math.max(10, Math.min(26, across / 13))).trace();
    drawStreamlines(context, lines, window.width / width, window.height / height, onLight);
  }
}
