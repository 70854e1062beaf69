// The axes and the colour bar around the viewer's picture, in CSS pixels.

const margins = { left: 58, top: 22, right: 14, bottom: 78 };

function numberText(value, digits, smallestPlain = 1e-3) {
  const rounded = Number(value.toPrecision(digits)), size = Math.abs(rounded);
  const plain = size === 0 || (size >= smallestPlain && size < 1e5);
  return (plain ? String(rounded) : rounded.toExponential().replace("+", "")).replace(/^-/, "−");
}

// Multiples of 1, 2 or 5 times a power of ten. Where they would be long, they count from a round origin.
function ticks(low, high, count, mayShift) {
  const least = (high - low) / Math.max(1.5, count), power = 10 ** Math.floor(Math.log10(least));
  const step = power * (least <= 1.2 * power ? 1 : least <= 2.5 * power ? 2 : least <= 6 * power ? 5 : 10);
  const shifted = mayShift && Math.max(Math.abs(low), Math.abs(high)) > 3000 * power;
  const origin = shifted ? Number((Math.round((low + high) / 2 / (100 * power)) * 100 * power).toPrecision(15)) : 0, marks = [];
  const smallestPlain = Math.max(origin - low, high - origin) >= 1e-3 ? 1e-6 : 1e-3;
  for (let i = Math.ceil((low - origin) / step - 1e-6); i * step <= high - origin + 1e-6 * step && marks.length < 50; i++) {
    marks.push({ fraction: (origin - low + i * step) / (high - low), label: numberText(i * step, 12, smallestPlain) });
  }
  return { origin, marks };
}

// For a scale of decimal logarithms.
function powerTicks(low, high, count) {
  const stride = Math.ceil((high - low) / count), digits = high - low < count / 3 ? [1, 2, 5] : [1], marks = [];
  for (let exponent = stride * Math.floor(low / stride); exponent <= high; exponent += stride) {
    marks.push(...digits.map(digit => digit * 10 ** exponent));
  }
  const least = 10 ** low, most = 10 ** high;
  const values = high - low < 0.8 ? ticks(least, most, count).marks.map(({ fraction }) => least + fraction * (most - least)) : marks;
  return values.map(value => ({ fraction: (Math.log10(value) - low) / (high - low), label: numberText(value, 10) }))
    .filter(({ fraction }) => fraction > -1e-6 && fraction < 1 + 1e-6);
}

function drawAxes(context, window, stretch, names = "xy") {
  const { width, height } = window, halfX = width / 2 / window.scaleX, halfY = height / 2 / window.scaleY;
  const x = ticks(window.x - halfX, window.x + halfX, width / 90, true), y = ticks(window.y - halfY, window.y + halfY, height / 50, true);
  const name = (letter, origin, factor) => letter + (origin ? ` ${origin > 0 ? "−" : "+"} ${numberText(Math.abs(origin), 15)}` : "")
    + (factor > 1 ? ` (stretched ×${factor})` : "");
  context.beginPath();
  context.rect(-0.5, -0.5, width + 1, height + 1);
  context.textAlign = "center";
  for (const { fraction, label } of x.marks) {
    context.moveTo(fraction * width, height);
    context.lineTo(fraction * width, height + 5);
    context.fillText(label, fraction * width, height + 18);
  }
  context.textAlign = "right";
  for (const { fraction, label } of y.marks) {
    context.moveTo(0, (1 - fraction) * height);
    context.lineTo(-5, (1 - fraction) * height);
    context.fillText(label, -8, (1 - fraction) * height + 4, margins.left - 8);
  }
  context.stroke();
  context.fillText(name(names[0], x.origin, stretch[0]), width, height + 34);
  context.textAlign = "left";
  context.fillText(name(names[1], y.origin, stretch[1]), -14, -9);
}

function drawColourBar(context, window, field) {
  const labelWidth = context.measureText(field.label).width + 18;
  const length = Math.max(60, Math.min(380, window.width + margins.left - labelWidth - 24));
  const left = Math.max(labelWidth - margins.left, (window.width - length) / 2), top = window.height + 42, { low, high, colours } = field;
  const gradient = context.createLinearGradient(left, 0, left + length, 0), tip = beyond => beyond > 0.01 * (high - low) ? 10 : 0;
  for (let i = 0; i < 256; i += 5) gradient.addColorStop(i / 255, `rgb(${colours.subarray(3 * i, 3 * i + 3).join(" ")})`);
  context.textAlign = "right";
  context.fillText(field.label, left - 16, top + 10);
  context.textAlign = "center";
  const highTip = tip(field.most - high), lowTip = tip(low - field.least);
  const bar = new Path2D(`M${left} ${top}h${length}l${highTip} 6L${left + length} ${top + 12}H${left}l${-lowTip} -6z`);
  const digits = Math.max(2, Math.min(15, Math.ceil(Math.log10(Math.abs(high) / (high - low))) + 2));
  const room = Math.max(60, 9 * numberText(high, digits).length);
  const marks = field.scale === "logarithmic" ? powerTicks(low, high, length / 55) : ticks(low, high, length / room).marks;
  for (const { fraction, label } of marks) {
    bar.moveTo(left + fraction * length, top + 12);
    bar.lineTo(left + fraction * length, top + 16);
    context.fillText(label, left + fraction * length, top + 29);
  }
  Object.assign(context, { fillStyle: gradient }).fill(bar);
  context.stroke(bar);
}
