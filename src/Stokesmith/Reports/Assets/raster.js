// Finds each pixel's cell and reference point, so that the cells' own polynomials are evaluated there: nothing is resampled,
// and double precision holds at any zoom. A window { x, y, scaleX, scaleY, width, height } has the point (x, y) at its centre,
// and that many pixels per unit of length.

// One cell in the pixel coordinates of a window, in which the pixels' centres are whole numbers.
class CellScan {
  constructor(mesh, window, slack) {
    Object.assign(this, { mesh, slack, originX: window.x, originY: window.y, scaleX: window.scaleX, scaleY: -window.scaleY });
    Object.assign(this, { width: window.width, height: window.height, triangles: mesh.corners === 3, cell: 0, curved: false });
    Object.assign(this, { top: 0, bottom: 0, left: 0, right: 0, inside: 0.5, xi: 0.5, eta: 0.5, driftXi: 0.5, driftEta: 0.5 });
    Object.assign(this, { x0: 0.5, y0: 0.5, ax: 0.5, ay: 0.5, bx: 0.5, by: 0.5, determinant: 0.5, margin: 0.5, tolerance: 0.5 });
    Object.assign(this, { perXi: 0.5, perEta: 0.5, perSum: 0.5, from: 0.5, to: 0.5 });
  }

  // False if no pixel of the window can be in it.
  moveTo(cell) {
    const { mesh, scaleX, scaleY } = this, points = mesh.points, last = mesh.corners - 1;
    const corners = mesh.cellPoints, k = cell * mesh.corners;
    const o = 2 * corners[k], a = 2 * corners[k + 1], b = 2 * corners[k + last];
    const x0 = (points[o] - this.originX) * scaleX + (this.width - 1) / 2;
    const y0 = (points[o + 1] - this.originY) * scaleY + (this.height - 1) / 2;
    const ax = (points[a] - points[o]) * scaleX, ay = (points[a + 1] - points[o + 1]) * scaleY;
    const bx = (points[b] - points[o]) * scaleX, by = (points[b + 1] - points[o + 1]) * scaleY;
    const bulge = mesh.bulges[cell] * Math.max(scaleX, -scaleY), far = this.triangles ? 0 : 1;

    // Cells overlap a little, lest rounding or a bend too small to follow leave a crack.
    this.tolerance = 0.05 + (bulge > 0 ? this.slack * (Math.abs(ax) + Math.abs(ay) + Math.abs(bx) + Math.abs(by)) : 0);
    const margin = this.margin = bulge + this.tolerance;
    this.top = Math.min(this.height, Math.max(0, Math.ceil(y0 + Math.min(0, ay, by, far * (ay + by)) - margin)));
    this.bottom = Math.max(-1, Math.min(this.height - 1, Math.floor(y0 + Math.max(0, ay, by, far * (ay + by)) + margin)));
    this.left = Math.min(this.width, Math.max(0, Math.ceil(x0 + Math.min(0, ax, bx, far * (ax + bx)) - margin)));
    this.right = Math.max(-1, Math.min(this.width - 1, Math.floor(x0 + Math.max(0, ax, bx, far * (ax + bx)) + margin)));
    if (this.top > this.bottom || this.left > this.right) return false;
    this.cell = cell;
    this.curved = bulge > 0.04;
    this.x0 = x0; this.y0 = y0; this.ax = ax; this.ay = ay; this.bx = bx; this.by = by;
    this.determinant = ax * by - ay * bx;

    // The pixels that one unit of ξ, of η and of ξ + η takes, at right angles to the sides.
    const area = Math.abs(this.determinant);
    this.perXi = area / Math.sqrt(bx * bx + by * by);
    this.perEta = area / Math.sqrt(ax * ax + ay * ay);
    this.perSum = area / Math.sqrt((ax - bx) * (ax - bx) + (ay - by) * (ay - by));
    return true;
  }

  // Calls visit(this, x, y) for the cell's pixels in a row, with xi and eta, and the distance from the nearest side as inside.
  row(y, visit) {
    const { ax, ay, bx, by, determinant, perXi, perEta, perSum } = this, dy = y - this.y0;
    const xiSlope = by / determinant, etaSlope = -ay / determinant;
    const xi0 = (-this.x0 * by - dy * bx) / determinant, eta0 = (this.x0 * ay + dy * ax) / determinant;
    this.from = this.left;
    this.to = this.right;
    this.keep(xi0, xiSlope, perXi);
    this.keep(eta0, etaSlope, perEta);
    if (this.triangles) {
      this.keep(1 - xi0 - eta0, -xiSlope - etaSlope, perSum);
    } else {
      this.keep(1 - xi0, -xiSlope, perXi);
      this.keep(1 - eta0, -etaSlope, perEta);
    }
    this.driftXi = this.driftEta = 0;
    for (let x = Math.ceil(this.from) | 0, end = this.from <= this.to ? this.to : -Infinity; x <= end; x++) {
      this.xi = xi0 + x * xiSlope;
      this.eta = eta0 + x * etaSlope;
      if (this.curved && !this.unbend(x - this.x0, dy)) continue;
      const xi = this.xi, eta = this.eta;
      const far = this.triangles ? (1 - xi - eta) * perSum : Math.min((1 - xi) * perXi, (1 - eta) * perEta);
      this.inside = Math.min(xi * perXi, eta * perEta, far);
      if (this.inside >= -this.tolerance) visit(this, x, y);
    }
  }

  // Narrows the row to where (start + slope·x)·pixels ≥ −margin.
  keep(start, slope, pixels) {
    const room = start + this.margin / pixels;
    if (slope > 0) this.from = Math.max(this.from, -room / slope);
    else if (slope < 0) this.to = Math.min(this.to, -room / slope);
    else if (room < 0) this.to = -1;
  }

  // Newton's method for the reference point of a curved triangle, from the answer at the pixel before.
  unbend(x, y) {
    const { cell, scaleX, scaleY } = this, { bendX, bendY } = this.mesh;
    let xi = this.xi + this.driftXi, eta = this.eta + this.driftEta;
    for (let step = 0; step < 8; step++) {
      // Far outside the cell its polynomials mean nothing.
      const excess = Math.max(0, xi + eta - 1.1) / 2;
      xi = Math.min(1.1, Math.max(-0.05, xi - excess));
      eta = Math.min(1.1, Math.max(-0.05, eta - excess));
      const missX = this.ax * xi + this.bx * eta + scaleX * bendX.withSlopes(cell, xi, eta) - x;
      const missY = this.ay * xi + this.by * eta + scaleY * bendY.withSlopes(cell, xi, eta) - y;
      const ax = this.ax + scaleX * bendX.alongXi, bx = this.bx + scaleX * bendX.alongEta;
      const ay = this.ay + scaleY * bendY.alongXi, by = this.by + scaleY * bendY.alongEta, determinant = ax * by - ay * bx;
      xi -= (missX * by - missY * bx) / determinant;
      eta -= (missY * ax - missX * ay) / determinant;
      const found = Math.abs(missX) + Math.abs(missY) < 0.5;
      if (found || (step > 0 && (xi < -0.05 || eta < -0.05 || xi + eta > 1.1))) {
        this.driftXi = xi - this.xi;
        this.driftEta = eta - this.eta;
        this.xi = xi;
        this.eta = eta;
        return found;
      }
    }
    this.driftXi = this.driftEta = 0;
    return false;
  }

  // The curl of a stream function at the current point in pixel coordinates, up to a positive factor: J·(ψ_η, −ψ_ξ)/|det J|.
  curl(psi, result) {
    const { cell, xi, eta } = this, { bendX, bendY } = this.mesh;
    let { ax, ay, bx, by } = this;
    if (this.curved) {
      bendX.withSlopes(cell, xi, eta);
      bendY.withSlopes(cell, xi, eta);
      ax += this.scaleX * bendX.alongXi; bx += this.scaleX * bendX.alongEta;
      ay += this.scaleY * bendY.alongXi; by += this.scaleY * bendY.alongEta;
    }
    psi.withSlopes(cell, xi, eta);
    const area = Math.abs(ax * by - ay * bx);
    result[0] = (ax * psi.alongEta - bx * psi.alongXi) / area;
    result[1] = (ay * psi.alongEta - by * psi.alongXi) / area;
  }
}

// Visits every pixel of the window that is in the fluid. It yields often, so that the page can answer the user in between.
function* scanWindow(mesh, window, slack, visit) {
  const scan = new CellScan(mesh, window, slack);
  for (let cell = 0, work = 0; cell < mesh.cells; cell++) {
    if (!scan.moveTo(cell)) continue;
    for (let y = scan.top; y <= scan.bottom; y++) {
      scan.row(y, visit);
      if ((work += 8 + scan.right - scan.left) < 20000) continue;
      work = 0;
      yield;
    }
  }
}

// The cell and reference point at a position, to a small fraction of a pixel of the window; null outside the fluid.
function locate(mesh, window, slack, x, y) {
  const point = { x, y, scaleX: 100 * window.scaleX, scaleY: 100 * window.scaleY, width: 1, height: 1 };
  let best = null;
  const visit = ({ cell, xi, eta, inside }) => { if (!(best?.inside >= inside)) best = { cell, xi, eta, inside }; };
  finish(scanWindow(mesh, point, slack, visit));
  return best;
}

// Adds the boundary to a canvas path. Only what is in view is followed, since a canvas has single precision.
function traceBoundary(mesh, window, path) {
  const { width, height } = window;
  const place = ([x, y]) => [(x - window.x) * window.scaleX + width / 2, (window.y - y) * window.scaleY + height / 2];
  for (const index of mesh.boundary) {
    const cell = Math.floor(index / mesh.corners), at = s => place(mesh.onSide(cell, index % mesh.corners, s));
    const follow = (s, from, t, to, bulge) => {
      if (Math.max(from[0], to[0]) + bulge < -2 || Math.min(from[0], to[0]) - bulge > width + 2) return;
      if (Math.max(from[1], to[1]) + bulge < -2 || Math.min(from[1], to[1]) - bulge > height + 2) return;
      if (t - s < 1e-14 || (bulge < 0.1 && Math.abs(to[0] - from[0]) + Math.abs(to[1] - from[1]) < 4000)) {
        path.moveTo(...from);
        path.lineTo(...to);
        return;
      }
      const middle = at((s + t) / 2);
      follow(s, from, (s + t) / 2, middle, bulge / 3);
      follow((s + t) / 2, middle, t, to, bulge / 3);
    };
    follow(0, at(0), 1, at(1), mesh.bulges[cell] * Math.max(window.scaleX, window.scaleY));
  }
}
