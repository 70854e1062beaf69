// Turns the mouse, touch and keys into the viewer's turn, pan, zoom and point. Positions are CSS pixels from the picture's corner.

function listenForGestures(canvas, viewer, moreKeys) {
  const pointers = new Map();
  let lastScroll = -Infinity;
  const position = event => {
    const box = canvas.getBoundingClientRect();
    return [event.clientX - box.left - margins.left, event.clientY - box.top - margins.top];
  };

  // The wheel keeps scrolling a page that is already moving, and one whose picture cannot get smaller.
  addEventListener("scroll", event => lastScroll = event.timeStamp, { passive: true });
  canvas.addEventListener("wheel", event => {
    if (!event.ctrlKey && (event.timeStamp - lastScroll < 350 || (event.deltaY > 0 && viewer.zoom === 1))) return;
    event.preventDefault();
    const turn = event.deltaY * (event.deltaMode ? 0.07 : event.ctrlKey ? 0.01 : 0.003);
    viewer.zoomBy(Math.exp(-Math.max(-0.7, Math.min(0.7, turn))), ...position(event));
    viewer.point(...position(event));
  }, { passive: false });

  canvas.addEventListener("pointerdown", event => {
    if (event.button !== 0) return;
    pointers.set(event.pointerId, position(event));
    if (event.isTrusted) canvas.setPointerCapture(event.pointerId);
    viewer.point(...position(event));
  });
  canvas.addEventListener("pointermove", event => {
    const to = position(event), from = pointers.get(event.pointerId);
    if (!from) return viewer.point(...to);
    const other = [...pointers].find(([id]) => id !== event.pointerId)?.[1];
    const reach = point => Math.max(1, Math.hypot(point[0] - other[0], point[1] - other[1]));
    pointers.set(event.pointerId, to);
    canvas.classList.add("dragged");
    viewer[other || event.shiftKey ? "pan" : "drag"]((to[0] - from[0]) / pointers.size, (to[1] - from[1]) / pointers.size);
    if (other) viewer.zoomBy(reach(to) / reach(from), (to[0] + other[0]) / 2, (to[1] + other[1]) / 2);
  });
  for (const type of ["pointerup", "pointercancel"]) {
    canvas.addEventListener(type, event => {
      pointers.delete(event.pointerId);
      canvas.classList.remove("dragged");
    });
  }
  canvas.addEventListener("dblclick", event => viewer.zoomBy(event.shiftKey ? 1 / 3 : 3, ...position(event)));

  const arrow = (dx, dy) => event => viewer[event.shiftKey ? "pan" : "drag"](dx, dy);
  const keys = {
    "+": () => viewer.zoomBy(1.5), "=": () => viewer.zoomBy(1.5), "-": () => viewer.zoomBy(1 / 1.5), "0": () => viewer.home(),
    ArrowLeft: arrow(60, 0), ArrowRight: arrow(-60, 0), ArrowUp: arrow(0, 60), ArrowDown: arrow(0, -60), ...moreKeys,
  };
  canvas.addEventListener("keydown", event => {
    if (!keys[event.key] || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    keys[event.key](event);
  });
}
