// Reads the page's data, as BitWriter.cs packs them.

function decodeBase64(text) {
  const binary = atob(text), bytes = new Uint8Array(binary.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = binary.charCodeAt(i);
  return bytes;
}

class BitReader {
  constructor(name) {
    this.bytes = decodeBase64(document.getElementById(`data-${name}`).textContent);
    this.view = new DataView(this.bytes.buffer);
    this.at = 0;
  }

  read(bits) {
    if (bits > 24) return this.read(24) + 16777216 * this.read(bits - 24);
    const bytes = this.bytes, i = this.at >>> 3, word = bytes[i] | bytes[i + 1] << 8 | bytes[i + 2] << 16 | bytes[i + 3] << 24;
    const value = word >>> (this.at & 7) & (1 << bits) - 1;
    this.at += bits;
    return value;
  }

  signed(bits, offset = 0) {
    const code = this.read(bits) + offset;
    return code % 2 ? -(code + 1) / 2 : code / 2;
  }

  change() {
    let zeros = 0;
    while (zeros < 32 && !this.read(1)) zeros++;
    return this.signed(zeros, (1 << zeros) - 1);
  }

  // These start on a whole byte.
  doubles(count) {
    const values = new Float64Array(count);
    for (let i = 0; i < count; i++, this.at += 64) values[i] = this.view.getFloat64(this.at / 8, true);
    return values;
  }

  wholes(count, bits) {
    const values = new Int32Array(count);
    for (let i = 0; i < count; i++) values[i] = this.read(bits);
    return values;
  }
}
