// The mesh and the polynomials on its cells, as ViewerData.cs and CellCoder.cs pack them.

// One polynomial for each cell, in the cell's reference coordinates.
class Channel {
  constructor(mesh, name) {
    const { groupEnds, monomials, terms } = mesh, input = new BitReader(name), widths = groupEnds.map(() => 0);
    Object.assign(this, { terms, degree: mesh.degree, centre: mesh.centre, triangles: mesh.corners === 3, alongXi: 0.5, alongEta: 0.5 });
    const all = this.coefficients = new Float64Array(mesh.cells * terms);
    for (let cell = 0, used = 0, exponent = 0; cell < mesh.cells; cell++) {
      used += input.change();
      if (used > 0) exponent += input.change();
      const step = 2 ** exponent;
      for (let degree = 0, m = 0; degree < used; degree++) {
        for (widths[degree] += input.change(); m < groupEnds[degree]; m++) {
          const coefficient = step * input.signed(widths[degree]);
          for (let k = 0; k < terms && coefficient !== 0; k++) all[cell * terms + k] += coefficient * monomials[m * terms + k];
        }
      }
    }
  }

  constant(cell) {
    return this.coefficients[(cell + 1) * this.terms - 1];
  }

  at(cell, xi, eta) {
    const all = this.coefficients, degree = this.degree, x = xi - this.centre, y = eta - this.centre;
    let sum = 0;
    for (let i = degree, k = cell * this.terms; i >= 0; i--) {
      let inner = 0;
      for (let j = this.triangles ? degree - i : degree; j >= 0; j--) inner = inner * y + all[k++];
      sum = sum * x + inner;
    }
    return sum;
  }

  // The value, leaving its derivatives in alongXi and alongEta.
  withSlopes(cell, xi, eta) {
    const all = this.coefficients, degree = this.degree, x = xi - this.centre, y = eta - this.centre;
    let sum = 0, alongXi = 0, alongEta = 0;
    for (let i = degree, k = cell * this.terms; i >= 0; i--) {
      let inner = 0, slope = 0;
      for (let j = this.triangles ? degree - i : degree; j >= 0; j--) {
        slope = slope * y + inner;
        inner = inner * y + all[k++];
      }
      alongXi = alongXi * x + sum;
      alongEta = alongEta * x + slope;
      sum = sum * x + inner;
    }
    this.alongXi = alongXi;
    this.alongEta = alongEta;
    return sum;
  }
}

// A cell is the image of the reference cell under corner₀ + ξ(corner₁ − corner₀) + η(last corner − corner₀) + bend(ξ, η).
class CellMesh {
  constructor() {
    const input = new BitReader("mesh"), [corners, vertices, cells, sides, degree, groups] = input.wholes(6, 32);
    Object.assign(this, { corners, cells, degree, groupEnds: input.wholes(groups, 32), centre: input.doubles(1)[0], channels: {} });
    this.terms = this.groupEnds[groups - 1];
    this.monomials = input.doubles(this.terms ** 2);
    this.points = input.doubles(2 * vertices);
    this.cellPoints = input.wholes(corners * cells, 32 - Math.clz32(vertices));
    this.boundary = input.wholes(sides, 32);
    this.reference = corners === 3 ? [[0, 0], [1, 0], [0, 1]] : [[0, 0], [1, 0], [1, 1], [0, 1]];
    this.frameSuffix = "";
    this.bendX = this.channel("bend-x");
    this.bendY = this.channel("bend-y");
    this.measure();
  }

  // Null if the page has none of this name.
  channel(name) {
    const block = name === "indicator" ? name : name + this.frameSuffix;
    return this.channels[name] ??= document.getElementById(`data-${block}`) && new Channel(this, block);
  }

  // Goes to the frame whose blocks of data have names with this end. Only one frame is unpacked at a time.
  turnTo(frameSuffix) {
    if (frameSuffix !== this.frameSuffix) Object.assign(this, { frameSuffix, channels: { indicator: this.channels.indicator } });
  }

  coordinate(cell, corner, axis) {
    return this.points[2 * this.cellPoints[cell * this.corners + corner] + axis];
  }

  // The point at the fraction s of a side.
  onSide(cell, side, s) {
    const next = (side + 1) % this.corners, from = this.reference[side], to = this.reference[next];
    const xi = from[0] + s * (to[0] - from[0]), eta = from[1] + s * (to[1] - from[1]), bent = this.bulges[cell] > 0;
    return [this.bendX, this.bendY].map((bend, axis) => {
      const start = this.coordinate(cell, side, axis);
      return start + s * (this.coordinate(cell, next, axis) - start) + (bent ? bend.at(cell, xi, eta) : 0);
    });
  }

  // How far each cell strays from the straight one, the domain's box, and the smallest cell.
  measure() {
    this.bulges = new Float64Array(this.cells);
    this.smallest = Infinity;
    for (let cell = 0; cell < this.cells; cell++) {
      const dx = this.coordinate(cell, 1, 0) - this.coordinate(cell, 0, 0), dy = this.coordinate(cell, 1, 1) - this.coordinate(cell, 0, 1);
      this.smallest = Math.min(this.smallest, Math.sqrt(dx * dx + dy * dy));
      if (!this.bendX || (this.bendX.constant(cell) === 0 && this.bendY.constant(cell) === 0)) continue;
      for (let s = 0.25; s < 1; s += 0.25) {
        for (let side = 0; side < 3; side++) {
          const xi = side === 2 ? 0 : s, eta = side === 0 ? 0 : 1 - s, x = this.bendX.at(cell, xi, eta), y = this.bendY.at(cell, xi, eta);
          this.bulges[cell] = Math.max(this.bulges[cell], 1.5 * Math.sqrt(x * x + y * y));
        }
      }
    }
    const box = this.box = [Infinity, Infinity, -Infinity, -Infinity];
    for (const side of this.boundary) {
      const cell = Math.floor(side / this.corners);
      for (let s = 0; s < 1; s += this.bulges[cell] > 0 ? 0.125 : 1) {
        this.onSide(cell, side % this.corners, s).forEach((value, axis) => {
          box[axis] = Math.min(box[axis], value);
          box[axis + 2] = Math.max(box[axis + 2], value);
        });
      }
    }
  }
}
