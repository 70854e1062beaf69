// A solid's tetrahedra and the values at their nodes, as SolidData.cs and NodeCoder.cs pack them.

// The corners of each side, anticlockwise when seen from outside the fluid.
const sideCorners = [[0, 2, 1], [0, 1, 3], [1, 2, 3], [2, 0, 3]];

// A cell is the image of the reference cell under Σ λᵢ·cornerᵢ + bend(λ), with λ = (1 − ξ − η − ζ, ξ, η, ζ).
class SolidMesh {
  constructor() {
    const input = new BitReader("mesh"), [vertices, creaseEnds, cells, faces, degree] = input.wholes(5, 32);
    const terms = (degree + 1) * (degree + 2) * (degree + 3) / 6;
    Object.assign(this, { vertices, cells, degree, terms, box: input.doubles(6), channels: {}, first: 0 });

    // Each node of a cell has its λ times the degree.
    this.weights = new Int32Array(4 * terms);
    for (let i = 0; i < terms; i++) {
      const [a, b, c] = input.wholes(3, 8);
      this.weights.set([degree - a - b - c, a, b, c], 4 * i);
    }
    this.points = this.readPoints(input, vertices);
    this.creases = this.readPoints(input, creaseEnds);
    this.cellPoints = input.wholes(4 * cells, 32 - Math.clz32(vertices));
    this.faces = Array.from({ length: faces }, () => ({ side: input.read(2), cell: input.read(26), part: input.read(20) }));
    this.shapes = new Float64Array(terms);
    this.factors = new Float64Array(4 * (degree + 1));
    this.numberNodes();
    this.bends = [..."xyz"].map(axis => this.channel(`bend-${axis}`)).filter(Boolean);
    this.measureBulges();
  }

  readPoints(input, count) {
    const { box } = this, points = new Float64Array(3 * count);
    for (let i = 0; i < points.length; i++) points[i] = box[i % 3] + input.read(32) / (2 ** 32 - 2) * (box[3 + i % 3] - box[i % 3]);
    return points;
  }

  // The vertices come first, and then the other nodes as the cells meet them. A node is known by its vertices, in rising order, and
  // their weights: each further vertex leads from one entry of a table to the next.
  numberNodes() {
    const { cells, terms, weights, cellPoints, vertices, degree } = this, entries = new Map(), nodeOfEntry = [], order = [0, 1, 2, 3];
    const cellNodes = this.cellNodes = terms === 4 ? cellPoints : new Int32Array(cells * terms);
    this.nodes = vertices;
    for (let cell = 0; cell < cells && terms > 4; cell++) {
      order.sort((a, b) => cellPoints[4 * cell + a] - cellPoints[4 * cell + b]);
      for (let i = 0; i < terms; i++) {
        let entry = -1;
        for (const corner of order) {
          const weight = weights[4 * i + corner], vertex = cellPoints[4 * cell + corner];
          if (weight === 0) continue;
          const key = (entry * vertices + vertex) * degree + weight;
          entry = entry < 0 ? vertex : entries.get(key);
          if (entry === undefined) entries.set(key, entry = vertices + nodeOfEntry.push(-1) - 1);
        }
        if (entry >= vertices && nodeOfEntry[entry - vertices] < 0) nodeOfEntry[entry - vertices] = this.nodes++;
        cellNodes[cell * terms + i] = entry < vertices ? entry : nodeOfEntry[entry - vertices];
      }
    }
  }

  // How far each cell strays from the straight one, at most.
  measureBulges() {
    this.bulges = new Float64Array(this.cells);
    for (const bend of this.bends) {
      for (let i = 0; i < this.cellNodes.length; i++) {
        const cell = i / this.terms | 0;
        this.bulges[cell] = Math.max(this.bulges[cell], 2 * Math.abs(bend[this.cellNodes[i]]));
      }
    }
  }

  // The values of this name; null if the page has none.
  channel(name, count = this.nodes) {
    if (this.channels[name] || !document.getElementById(`data-${name}`)) return this.channels[name] ?? null;
    const input = new BitReader(name), [centre, scale, unit] = input.doubles(3), bits = input.read(8), values = new Float64Array(count);
    for (let i = 0; i < count; i++) values[i] = input.read(1) ? centre + scale * Math.sinh(unit * input.signed(bits)) : centre;
    return this.channels[name] = values;
  }

  // Evaluates Lagrange's shape functions, Πₐ Π_{j < wₐ} (nλₐ − j)/(j + 1), for the calls of value that follow.
  moveTo(cell, xi, eta, zeta) {
    const { factors, shapes, weights, degree } = this, row = degree + 1;
    for (let a = 0; a < 4; a++) {
      const scaled = degree * (a === 0 ? 1 - xi - eta - zeta : a === 1 ? xi : a === 2 ? eta : zeta);
      factors[a * row] = 1;
      for (let j = 0; j < degree; j++) factors[a * row + j + 1] = factors[a * row + j] * (scaled - j) / (j + 1);
    }
    for (let i = 0, k = 0; i < shapes.length; i++, k += 4) {
      shapes[i] = factors[weights[k]] * factors[row + weights[k + 1]]
        * factors[2 * row + weights[k + 2]] * factors[3 * row + weights[k + 3]];
    }
    this.first = cell * this.terms;
  }

  value(channel) {
    const { shapes, cellNodes, first } = this;
    let sum = 0;
    for (let i = 0; i < shapes.length; i++) sum += shapes[i] * channel[cellNodes[first + i]];
    return sum;
  }

  // A reference point with its position, as [x, y, z, ξ, η, ζ].
  place(cell, [xi, eta, zeta]) {
    const { points, cellPoints } = this, placed = [0.5, 0.5, 0.5, xi, eta, zeta], bent = this.bulges[cell] > 0;
    const k = 4 * cell, o = 3 * cellPoints[k], a = 3 * cellPoints[k + 1], b = 3 * cellPoints[k + 2], c = 3 * cellPoints[k + 3];
    if (bent) this.moveTo(cell, xi, eta, zeta);
    for (let axis = 0; axis < 3; axis++) {
      placed[axis] = (1 - xi - eta - zeta) * points[o + axis] + xi * points[a + axis] + eta * points[b + axis] + zeta * points[c + axis]
        + (bent ? this.value(this.bends[axis]) : 0);
    }
    return placed;
  }
}
