// What turns a flow's values into the colours of pixels.

// The page's settings, with their colours and the law's table unpacked.
function readSettings() {
  const settings = JSON.parse(document.getElementById("settings").textContent);
  if (settings.law) settings.law.table = new Float32Array(decodeBase64(settings.law.table).buffer);
  for (const field of Object.values(settings.fields)) field.colours = decodeBase64(field.colours);
  return settings;
}

// The decimal logarithm of the viscosity, from the square of the law's rate.
function logViscosity({ table, lowestDecade, stepsPerDecade }, squared) {
  const at = Math.max(0, Math.min(table.length - 1.001, (Math.log10(squared) / 2 - lowestDecade) * stepsPerDecade)), i = Math.floor(at);
  return table[i] + (at - i) * (table[i + 1] - table[i]);
}

// The same window with about this many pixels for each of its own.
function resample(window, density) {
  const width = Math.max(1, Math.round(window.width * density)), height = Math.max(1, Math.round(window.height * density));
  return { ...window, width, height, scaleX: window.scaleX * width / window.width, scaleY: window.scaleY * height / window.height };
}

// The field with its range taken from the values in view, by the rule of ValueRange.cs.
function fitted(field, values) {
  const stride = Math.floor(values.length / 20000) | 1, sample = [];
  let least = Infinity, most = -Infinity;
  for (let i = 0; i < values.length; i++) {
    if (!Number.isFinite(values[i])) continue;
    least = Math.min(least, values[i]);
    most = Math.max(most, values[i]);
    if (i % stride === 0) sample.push(values[i]);
  }
  const sorted = Float64Array.from(sample).sort(), skipped = Math.floor(sorted.length / 200);
  let low = sorted[skipped], high = sorted[sorted.length - 1 - skipped];
  const allowed = high - low || Infinity;
  [low, high] = [low - least <= allowed ? least : low, most - high <= allowed ? most : high];
  if (field.scale === "about-zero") low = -(high = Math.max(-low, high));
  return high - low > 1e-12 * Math.abs(high) ? { ...field, low, high, least, most } : field;
}

// With the distances from the cells' sides, the mesh is drawn too: in white, or in black on the lightest colours.
function colour(rgba, field, values, inside, density, start, end) {
  const { colours, low } = field, scale = 256 / (field.high - low), lightFrom = field.scale === "about-zero" ? 0 : 195;
  for (let i = start; i < end; i++) {
    if (Number.isNaN(values[i])) continue;
    const k = 3 * (Math.max(0, Math.min(255, (values[i] - low) * scale)) | 0);
    const cover = inside ? 0.5 * Math.max(0, Math.min(1, 0.5 + 0.35 * density - inside[i])) : 0, ink = colours[k + 1] < lightFrom ? 255 : 0;
    for (let channel = 0; channel < 3; channel++) rgba[4 * i + channel] = colours[k + channel] + cover * (ink - colours[k + channel]);
    rgba[4 * i + 3] = 255;
  }
}
