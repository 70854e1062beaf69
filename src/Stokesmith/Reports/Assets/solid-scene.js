// The flat triangles that stand for a solid's surface and for its cut. Curved cells are first split as in Section.cs.

const referenceCorners = [[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]];

// The part of the triangles of the cut.
const onCut = -1;

// The reference cell in steps³ tetrahedra, by the rule of Lattice.cs.
function tetrahedralLattice(steps) {
  const points = [], tetrahedra = [], row = steps + 1, layer = row * row;
  const numbers = Array.from({ length: row * layer }, (_, at) => {
    const a = Math.floor(at / layer), b = Math.floor(at / row) % row, c = at % row;
    return a >= b && b >= c ? points.push([(a - b) / steps, (b - c) / steps, c / steps]) - 1 : -1;
  });
  for (let at = 0; at < steps * layer; at++) {
    for (const [first, second] of [[1, row], [1, layer], [row, 1], [row, layer], [layer, 1], [layer, row]]) {
      const corners = [0, first, first + second, 1 + row + layer].map(offset => numbers[at + offset]);
      if (corners.every(corner => corner >= 0)) tetrahedra.push(corners);
    }
  }
  return { points, tetrahedra };
}

// Each triangle has its cell, its part of the boundary, and [x, y, z, ξ, η, ζ] of three corners. The surface comes before the cut.
class Scene {
  constructor(mesh) {
    Object.assign(this, { mesh, corners: [], cells: [], parts: [], axis: -1, position: 0 });

    // The fewer the curved cells, the more finely they can be split in the same time.
    const curvedFaces = mesh.faces.filter(face => mesh.bulges[face.cell] > 0).length;
    const steps = Math.max(1, Math.min(12, Math.floor(Math.sqrt(40000 / curvedFaces))));
    for (const face of mesh.faces) this.addFace(face, mesh.bulges[face.cell] > 0 ? steps : 1);
    this.surfaceCount = this.cells.length;
    const curvedCells = mesh.bulges.filter(bulge => bulge > 0).length;
    this.lattices = [1, Math.max(2, Math.min(8, Math.floor(Math.cbrt(400000 / curvedCells))))].map(tetrahedralLattice);
  }

  add(cell, part, a, b, c) {
    this.corners.push(...a, ...b, ...c);
    this.cells.push(cell);
    this.parts.push(part);
  }

  addFace({ cell, side, part }, steps) {
    const [o, a, b] = sideCorners[side].map(corner => referenceCorners[corner]);
    const row = j => Array.from({ length: steps + 1 - j }, (_, i) =>
      this.mesh.place(cell, o.map((start, axis) => start + (i * (a[axis] - start) + j * (b[axis] - start)) / steps)));
    for (let j = 1, lower = row(0); j <= steps; j++) {
      const upper = row(j);
      upper.forEach((point, i) => {
        this.add(cell, part, lower[i], lower[i + 1], point);
        if (i > 0) this.add(cell, part, lower[i], point, upper[i - 1]);
      });
      lower = upper;
    }
  }

  // An axis of −1 takes the cut away.
  cutAt(axis, position) {
    if (axis === this.axis && position === this.position) return;
    Object.assign(this, { axis, position });
    this.cells.length = this.parts.length = this.surfaceCount;
    this.corners.length = 18 * this.surfaceCount;
    const { mesh } = this, { points, cellPoints, bulges, box } = mesh, rim = 1e-8 * (box[axis + 3] - box[axis]);

    // The plane passes just beside the faces that lie in it, lest rounding decide on which side their points are.
    const level = Math.max(box[axis] + rim, Math.min(box[axis + 3], position) - rim);
    for (let cell = 0; cell < mesh.cells && axis >= 0; cell++) {
      const a = points[3 * cellPoints[4 * cell] + axis], b = points[3 * cellPoints[4 * cell + 1] + axis];
      const c = points[3 * cellPoints[4 * cell + 2] + axis], d = points[3 * cellPoints[4 * cell + 3] + axis];
      if (Math.min(a, b, c, d) - bulges[cell] >= level || Math.max(a, b, c, d) + bulges[cell] < level) continue;
      const lattice = this.lattices[bulges[cell] > 0 ? 1 : 0], placed = lattice.points.map(reference => mesh.place(cell, reference));
      for (const tetrahedron of lattice.tetrahedra) this.cutTetrahedron(cell, placed, tetrahedron, level);
    }
  }

  cutTetrahedron(cell, placed, tetrahedron, level) {
    const { axis } = this, below = [], above = [], polygon = [];
    for (const corner of tetrahedron) (placed[corner][axis] < level ? below : above).push(placed[corner]);
    for (const low of below) {
      for (const high of above) {
        const share = (level - low[axis]) / (high[axis] - low[axis]);
        polygon.push(low.map((value, i) => value + share * (high[i] - value)));
      }

      // The second row runs backwards, so that four crossings go round their polygon.
      above.reverse();
    }
    for (let i = 2; i < polygon.length; i++) this.add(cell, onCut, polygon[0], polygon[i - 1], polygon[i]);
  }
}
