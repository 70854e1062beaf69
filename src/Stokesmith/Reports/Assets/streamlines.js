// Evenly spaced streamlines on a grid of directions, as in Streamlines.cs, which explains the method. Lengths are in the grid's pixels.

const crowding = { open: 0.3, closed: 0.07 };

class Streamlines {
  constructor(u, v, width, height, spacing) {
    Object.assign(this, { u, v, width, height, spacing, lines: [], nearest: new Float32Array(u.length).fill(Infinity) });
  }

  *trace() {
    const { width, height, spacing, lines } = this;
    for (let at = 0; at < width * (height - 1) - 1; at++) {
      if (this.isCentre(at)) this.circle(at % width + 0.5, Math.floor(at / width) + 0.5);
    }
    const seeds = [[(width - 1) / 2, (height - 1) / 2]];
    for (let y = 0; y < height; y += spacing / 4) {
      for (let x = 0; x < width; x += spacing / 2) seeds.push([x, y]);
    }
    let done = lines.length;
    for (const [x, y] of seeds) {
      for (; done < lines.length; done++) {
        this.spread(lines[done]);
        yield;
      }
      this.seed(x, y);
    }
    return lines;
  }

  isCentre(a) {
    const { u, v } = this, b = a + 1, c = a + this.width, d = c + 1;
    if (u[a] > 0 === u[b] > 0 && u[a] > 0 === u[c] > 0 && u[a] > 0 === u[d] > 0) return false;
    return (v[a] > 0 !== v[b] > 0 || v[a] > 0 !== v[c] > 0 || v[a] > 0 !== v[d] > 0) && b % this.width !== 0
      && (u[b] - u[a]) * (v[d] - v[b]) > (u[d] - u[b]) * (v[b] - v[a]) && !Number.isNaN(u[c]);
  }

  circle(x, y) {
    for (let radius = 0.45 * this.spacing; radius > 1 && this.isClear(x, y, 0.5 * this.spacing); radius *= 0.65) {
      const loop = this.follow(x + radius, y, 1, crowding.closed);
      if (loop.length > 8 && loop[0] === loop.at(-1)) this.keep(loop);
    }
  }

  spread(line) {
    for (let i = 1; i < line.length; i += 3) {
      const [x, y] = line[i], asideX = this.spacing * (y - line[i - 1][1]), asideY = this.spacing * (line[i - 1][0] - x);
      this.seed(x + asideX, y + asideY);
      this.seed(x - asideX, y - asideY);
    }
  }

  seed(x, y) {
    if (!this.isClear(x, y, 0.9 * this.spacing)) return;
    const [dx, dy] = this.direction(x, y, 0.25 * this.spacing);
    if (!this.isClear(x + dy, y - dx, 0) || !this.isClear(x - dy, y + dx, 0)) return;
    let line = this.follow(x, y, 1, crowding.closed);
    if (line.length === 1 || line[0] !== line.at(-1)) {
      line = this.follow(x, y, -1, crowding.open).slice(1).reverse().concat(this.follow(x, y, 1, crowding.open));
    }
    if (line.length > 2 * this.spacing) this.keep(line);
  }

  follow(startX, startY, sign, clearance) {
    const line = [[startX, startY]], first = this.direction(startX, startY, sign);
    const ahead = (x, y) => (x - startX) * first[0] + (y - startY) * first[1];
    for (let x = startX, y = startY, last = first; line.length < 8 * (this.width + this.height);) {
      const [dx, dy] = this.direction(x + last[0] / 2, y + last[1] / 2, sign);
      if (!(dx * last[0] + dy * last[1] > 0) || !this.isClear(x + dx, y + dy, clearance * this.spacing)) break;
      const away = ahead(x, y) < 0 && ahead(x + dx, y + dy) >= 0 ? Math.hypot(x - startX, y - startY) : Infinity;
      line.push(away < 2 ? line[0] : [x += dx, y += dy]);
      if (away < this.spacing) break;
      last = this.direction(x, y, sign);
    }
    return line;
  }

  keep(line) {
    const { width, height, nearest } = this, reach = Math.floor(this.spacing);
    this.lines.push(line);
    for (let i = 0; i < line.length; i += 2) {
      const [x, y] = line[i], right = Math.min(width - 1, (x | 0) + reach + 1), bottom = Math.min(height - 1, (y | 0) + reach + 1);
      for (let row = Math.max(0, (y | 0) - reach); row <= bottom; row++) {
        for (let column = Math.max(0, (x | 0) - reach); column <= right; column++) {
          const distance = (column - x) * (column - x) + (row - y) * (row - y);
          if (distance < nearest[row * width + column]) nearest[row * width + column] = distance;
        }
      }
    }
  }

  isClear(x, y, distance) {
    if (!(x > -0.5 && y > -0.5 && x < this.width - 0.5 && y < this.height - 0.5)) return false;
    const at = (y + 0.5 | 0) * this.width + (x + 0.5 | 0);
    return !Number.isNaN(this.u[at]) && this.nearest[at] >= distance * distance;
  }

  direction(x, y, length) {
    const { u, v, width, height } = this;
    let dx = 0, dy = 0;
    for (let corner = 0; corner < 4; corner++) {
      const column = Math.floor(x) + (corner & 1), row = Math.floor(y) + (corner >> 1), at = row * width + column;
      if (!(column >= 0 && row >= 0 && column < width && row < height) || Number.isNaN(u[at])) continue;
      const weight = (1 - Math.abs(x - column)) * (1 - Math.abs(y - row));
      dx += weight * u[at];
      dy += weight * v[at];
    }
    const scale = length / Math.sqrt(dx * dx + dy * dy);
    return [scale * dx, scale * dy];
  }
}

// Draws lines whose pixels are scaleX by scaleY units of the context, with arrows that the golden ratio staggers.
function drawStreamlines(context, lines, scaleX, scaleY, onLight) {
  const path = new Path2D(), heads = new Path2D();
  lines.forEach((line, count) => {
    const place = i => [(line[i][0] + 0.5) * scaleX, (line[i][1] + 0.5) * scaleY];
    for (let i = 0; i < line.length; i++) path[i ? "lineTo" : "moveTo"](...place(i));
    const firstArrow = 1 + Math.floor((0.1 + 0.8 * (0.618 * count % 1)) * Math.min(line.length, 260));
    for (let i = firstArrow; i < line.length && line.length > 30; i += 260) {
      const [x, y] = place(i), dx = line[i][0] - line[i - 1][0], dy = line[i][1] - line[i - 1][1];
      heads.moveTo(x - 3.5 * dx + 2.6 * dy, y - 3.5 * dy - 2.6 * dx);
      heads.lineTo(x + 3.5 * dx, y + 3.5 * dy);
      heads.lineTo(x - 3.5 * dx - 2.6 * dy, y - 3.5 * dy + 2.6 * dx);
    }
  });
  const [ink, halo] = onLight ? ["#1c2430b0", "#ffffff30"] : ["#ffffffd8", "#0b153030"];
  Object.assign(context, { strokeStyle: halo, lineWidth: 2.4, lineJoin: "bevel" }).stroke(path);
  Object.assign(context, { strokeStyle: ink, lineWidth: 1 }).stroke(path);
  Object.assign(context, { fillStyle: ink }).fill(heads);
}
