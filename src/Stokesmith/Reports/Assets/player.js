// Plays the frames of a flow in time in the plane viewer. A frame is asked for when the one before it has been drawn, so a slow machine
// shows them all, only later.

class Player {
  // The whole film takes this many milliseconds, unless its frames would then pass too quickly or too slowly.
  static duration = 4000;

  constructor(viewer, times) {
    const [button, slider] = viewer.root.querySelectorAll(".player > *");
    Object.assign(this, { viewer, times, button, slider, frame: times.length - 1, playing: false, timer: 0, askedAt: 0 });
    this.interval = Math.max(40, Math.min(400, Player.duration / times.length));
    button.onclick = () => this.play(!this.playing);
    slider.oninput = () => this.play(false, slider.valueAsNumber);
    slider.ariaValueText = this.label;
  }

  get label() {
    return `t = ${numberText(this.times[this.frame], 4)}`;
  }

  play(playing, frame = playing ? (this.frame + 1) % this.times.length : this.frame) {
    clearTimeout(this.timer);
    Object.assign(this, { playing, frame, askedAt: performance.now() });
    this.button.textContent = playing ? "pause" : "play";
    Object.assign(this.slider, { value: frame, ariaValueText: this.label });
    this.viewer.flow.mesh.turnTo(frame === this.times.length - 1 ? "" : `-${frame}`);
    this.viewer.whole = null;
    this.viewer.refresh(0);
    if (this.viewer.pointed) this.viewer.point(...this.viewer.pointed);
  }

  // The viewer calls this whenever it has finished a picture while the film plays.
  goOn() {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.play(true), this.askedAt + this.interval - performance.now());
  }
}
