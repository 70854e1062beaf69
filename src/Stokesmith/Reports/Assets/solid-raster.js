// Finds the nearest triangle at each pixel, and the reference point there, so that the cells' own polynomials are evaluated at it.
// A window { centre, right, up, near, scaleX, scaleY, width, height } looks against the unit vector near, without perspective.

const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

// One triangle in the pixel coordinates of a window, in which the pixels' centres are whole numbers.
// Its point corner₀ + s(corner₁ − corner₀) + t(corner₂ − corner₀) has s and t that are linear in the pixel's x and y.
class TriangleScan {
  constructor(scene, window) {
    Object.assign(this, { scene, window, triangle: -1, screen: new Float64Array(9) });
    Object.assign(this, { area: 0.5, sx: 0.5, sy: 0.5, tx: 0.5, ty: 0.5, s: 0.5, t: 0.5, from: 0.5, to: 0.5 });
    Object.assign(this, { light: 0.5, pixelsPerWeight: new Float64Array(4) });
  }

  // Writes the x, y and depth of the position at an offset in a list. The depth grows towards the eye, in pixels.
  project(list, at, result, to) {
    const { centre, right, up, near, scaleX, scaleY, width, height } = this.window;
    const x = list[at] - centre[0], y = list[at + 1] - centre[1], z = list[at + 2] - centre[2];
    result[to] = (width - 1) / 2 + scaleX * (x * right[0] + y * right[1] + z * right[2]);
    result[to + 1] = (height - 1) / 2 - scaleY * (x * up[0] + y * up[1] + z * up[2]);
    result[to + 2] = scaleX * (x * near[0] + y * near[1] + z * near[2]);
  }

  // The area of a face is positive if one sees its wet side.
  moveTo(triangle) {
    const { screen } = this;
    for (let i = 0; i < 3; i++) this.project(this.scene.corners, 18 * triangle + 6 * i, screen, 3 * i);
    const ax = screen[3] - screen[0], ay = screen[4] - screen[1], bx = screen[6] - screen[0], by = screen[7] - screen[1];
    const area = this.area = ax * by - ay * bx;
    this.triangle = triangle;
    this.sx = by / area; this.sy = -bx / area; this.tx = -ay / area; this.ty = ax / area;
  }

  at(x, y) {
    const dx = x - this.screen[0], dy = y - this.screen[1];
    this.s = this.sx * dx + this.sy * dy;
    this.t = this.tx * dx + this.ty * dy;
  }

  // The current point's coordinate of this number among [x, y, z, ξ, η, ζ].
  coordinate(i) {
    const { corners } = this.scene, k = 18 * this.triangle + i;
    return corners[k] + this.s * (corners[k + 6] - corners[k]) + this.t * (corners[k + 12] - corners[k]);
  }

  // Enters the triangle where it is the nearest so far. With a side of ±1, what lies on that side of the cut is left out.
  fill({ depths, owners }, side, bias) {
    const { screen, sx, sy, tx, ty, scene } = this, { width, height } = this.window;
    const left = Math.max(0, Math.ceil(Math.min(screen[0], screen[3], screen[6]) - 0.01));
    const right = Math.min(width - 1, Math.max(screen[0], screen[3], screen[6]) + 0.01);
    const bottom = Math.min(height - 1, Math.max(screen[1], screen[4], screen[7]) + 0.01);
    for (let y = Math.max(0, Math.ceil(Math.min(screen[1], screen[4], screen[7]) - 0.01)); y <= bottom && left <= right; y++) {
      this.at(0, y);
      this.from = left;
      this.to = right;
      this.keep(this.s, sx, sy);
      this.keep(this.t, tx, ty);
      this.keep(1 - this.s - this.t, -sx - tx, -sy - ty);
      for (let x = Math.ceil(this.from); x <= this.to; x++) {
        this.at(x, y);
        const depth = screen[2] + this.s * (screen[5] - screen[2]) + this.t * (screen[8] - screen[2]) + bias;
        if (depth <= depths[y * width + x] || (side !== 0 && side * (this.coordinate(scene.axis) - scene.position) > 0)) continue;
        depths[y * width + x] = depth;
        owners[y * width + x] = this.triangle;
      }
    }
  }

  // Narrows the row to where start + slope·x ≥ 0. Triangles overlap by a thousandth of a pixel, lest rounding leave a crack.
  keep(start, slope, slopeY) {
    const room = start + 1e-3 * (Math.abs(slope) + Math.abs(slopeY));
    if (slope > 0) this.from = Math.max(this.from, -room / slope);
    else if (slope < 0) this.to = Math.min(this.to, -room / slope);
    else if (room < 0) this.to = -1;
  }

  // Finds how brightly the triangle is lit, and how many pixels one unit of each λ takes. A side in which it lies draws no line.
  prepare() {
    const { screen, sx, sy, tx, ty } = this, { corners } = this.scene, k = 18 * this.triangle;
    const alongS = screen[5] - screen[2], alongT = screen[8] - screen[2], x = alongS * sx + alongT * tx, y = alongS * sy + alongT * ty;
    this.light = 0.76 + 0.24 * Math.max(0, (0.3 * x + 0.5 * y + 0.81) / Math.sqrt(x * x + y * y + 1));
    const weight = (a, at) => a ? corners[at + 2 + a] : 1 - corners[at + 3] - corners[at + 4] - corners[at + 5];
    for (let a = 0; a < 4; a++) {
      const first = weight(a, k), s = weight(a, k + 6) - first, t = weight(a, k + 12) - first;
      this.pixelsPerWeight[a] = first + Math.abs(s) + Math.abs(t) < 1e-4 ? 0 : 1 / Math.hypot(s * sx + t * tx, s * sy + t * ty);
    }
  }

  // The pixels from a reference point to the nearest edge of the mesh.
  inside(xi, eta, zeta) {
    let nearest = Infinity;
    for (let a = 0; a < 4; a++) {
      const weight = a === 0 ? 1 - xi - eta - zeta : a === 1 ? xi : a === 2 ? eta : zeta;
      if (this.pixelsPerWeight[a] > 0 && weight * this.pixelsPerWeight[a] < nearest) nearest = weight * this.pixelsPerWeight[a];
    }
    return nearest;
  }
}

// Yields until it can return each pixel's nearest triangle, or −1, and its depth. Walls are seen from the fluid's side only, so that
// one looks in. From outside they are seen from both sides, but only behind the cut.
function* scanScene(scene, window, outside) {
  const count = window.width * window.height, scan = new TriangleScan(scene, window);
  const seen = { depths: new Float64Array(count).fill(-Infinity), owners: new Int32Array(count).fill(-1) };
  const side = outside && scene.axis >= 0 ? Math.sign(window.near[scene.axis]) : 0;
  for (let triangle = 0, work = 0; triangle < scene.cells.length; triangle++) {
    scan.moveTo(triangle);
    const isCut = triangle >= scene.surfaceCount;
    if ((isCut || outside ? Math.abs(scan.area) : scan.area) > 1e-9) scan.fill(seen, isCut ? 0 : side, isCut ? 0.05 : 0);
    if ((work += 10 + Math.min(count, Math.abs(scan.area))) < 50000) continue;
    work = 0;
    yield;
  }
  return seen;
}

// Calls visit(scan, pixel) for each pixel whose triangle has at least this number, with the scan at that pixel.
function* visitPixels(scene, window, { owners }, first, visit) {
  const scan = new TriangleScan(scene, window);
  for (let y = 0, pixel = 0; y < window.height; y++) {
    for (let x = 0; x < window.width; x++, pixel++) {
      if (owners[pixel] < first) continue;
      if (owners[pixel] !== scan.triangle) {
        scan.moveTo(owners[pixel]);
        scan.prepare();
      }
      scan.at(x, y);
      visit(scan, pixel);
    }
    if (y % 4 === 0) yield;
  }
}

// The creases as two paths in the window's pixels: the pieces that are in sight, and those that something hides.
function traceCreases(scene, window, { depths }) {
  const { creases } = scene.mesh, { width, height } = window, scan = new TriangleScan(scene, window), ends = new Float64Array(6);
  const paths = { shown: new Path2D(), hidden: new Path2D() };
  const farthest = (x, y) => {
    const at = Math.round(y) * width + Math.round(x);
    return Math.min(...[0, -1, 1, -width, width].map(offset => depths[at + offset] ?? -Infinity));
  };
  for (let k = 0; k < creases.length; k += 6) {
    scan.project(creases, k, ends, 0);
    scan.project(creases, k + 3, ends, 3);
    const at = share => [0, 1, 2].map(i => ends[i] + share * (ends[i + 3] - ends[i]));
    let from = 0, to = 1;
    [width, height].forEach((size, i) => {
      const shares = [-1, size].map(limit => (limit - ends[i]) / (ends[i + 3] - ends[i] || 1e-9));
      from = Math.max(from, Math.min(...shares));
      to = Math.min(to, Math.max(...shares));
    });
    const steps = Math.ceil((to - from) * Math.hypot(ends[3] - ends[0], ends[4] - ends[1]) / 3);
    for (let step = 0, last = null; step < steps; step++) {
      const [start, middle, end] = [0, 0.5, 1].map(part => at(from + (step + part) / steps * (to - from)));
      const path = middle[2] + 1.5 >= farthest(middle[0], middle[1]) ? paths.shown : paths.hidden;
      if (path !== last) path.moveTo(start[0] + 0.5, start[1] + 0.5);
      path.lineTo(end[0] + 0.5, end[1] + 0.5);
      last = path;
    }
  }
  return paths;
}
