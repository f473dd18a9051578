// A photo that can be moved and zoomed, with marks on it. Points are [x, y] in the photo's pixels, and
// [0, 0] is the centre of the first pixel. A mark is {line}, {text, at} or {grip}; see `draw`.
function photoViewer(frame, onTap) {
  const image = frame.querySelector("img");
  const svg = frame.querySelector("svg");
  const TAP_SLACK = 6;
  const MOST_ZOOM = 40;
  const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
  const pointers = new Map();
  let [scale, origin, marks, cross, gesture, ready, nudged] = [1, [0, 0], [], null, null, false, null];

  const size = () => [image.naturalWidth, image.naturalHeight];
  const room = () => [frame.clientWidth, frame.clientHeight];
  const middle = () => room().map((length) => length / 2);
  const fitting = () => Math.min(...room().map((length, axis) => length / size()[axis]));
  const toScreen = (point) => point.map((value, axis) => (value + 0.5) * scale + origin[axis]);
  const toPhoto = (place) => place.map((value, axis) => (value - origin[axis]) / scale - 0.5);
  const minus = (a, b) => a.map((value, axis) => value - b[axis]);
  const onPhoto = (point) => point.map((value, axis) => Math.min(Math.max(value, 0), size()[axis] - 1));
  const rounded = (point) => point.map((value) => Math.round(value * 100) / 100);
  const gripOf = (element) => marks.find((mark) => mark.grip && mark.name === element.closest(".grip")?.ariaLabel);

  function placeOf({ clientX, clientY }) {
    const { left, top } = frame.getBoundingClientRect();
    return [clientX - left, clientY - top];
  }

  function shape(name, attributes, ...children) {
    const element = document.createElementNS(svg.namespaceURI, name);
    for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
    element.append(...children);
    return element;
  }

  function drawn(mark) {
    const style = mark.style ?? "";
    if (mark.line) return shape("polyline", { points: mark.line.map(toScreen).join(" "), class: style });
    const [x, y] = toScreen(mark.at ?? mark.grip);
    if (mark.at) return shape("text", { x: x + 10, y: y - 10 }, mark.text);
    // A grip may stand beside its point, so that a finger does not hide what it moves.
    const [cx, cy] = (mark.aside ?? [0, 0]).map((share, axis) => [x, y][axis] + 26 * share);
    const reach = matchMedia("(pointer: coarse)").matches ? 20 : 9;
    return shape(
      "g",
      { class: `grip ${style}`, tabindex: 0, role: "button", "aria-label": mark.name },
      shape("line", { x1: x, y1: y, x2: cx, y2: cy }),
      shape("circle", { cx, cy, r: 6 }),
      shape("circle", { cx, cy, r: reach, class: "target" }),
    );
  }

  function render() {
    const focused = svg.contains(document.activeElement) && document.activeElement.ariaLabel;
    image.hidden = !ready;
    image.style.transform = `translate(${origin[0]}px, ${origin[1]}px) scale(${scale})`;
    svg.replaceChildren(...(ready ? marks.map(drawn) : []));
    if (cross) svg.append(shape("path", { class: "cross", d: `M${cross}m-14,0h10m8,0h10m-14,-14v10m0,8v10` }));
    if (focused) ([...svg.children].find((child) => child.ariaLabel === focused) ?? frame).focus({ preventScroll: true });
  }

  function look(point, zoom, place = middle()) {
    scale = Math.min(Math.max(zoom, fitting() / 2), Math.max(MOST_ZOOM, fitting()));
    origin = place.map((value, axis) => value - (point[axis] + 0.5) * scale);
    render();
  }

  const fit = () => look(size().map((length) => (length - 1) / 2), 0.96 * fitting());
  const zoom = (factor, place = cross ?? middle()) => (factor ? look(toPhoto(place), scale * factor, place) : fit());

  function tap(place) {
    const point = toPhoto(place);
    if (ready && Math.hypot(...minus(point, onPhoto(point))) * scale < TAP_SLACK) onTap(rounded(onPhoto(point)));
  }

  function drag(mark, from, by) {
    mark.move(rounded(onPhoto(from.map((value, axis) => value + by[axis] / scale))));
  }

  frame.addEventListener("pointerdown", (event) => {
    if (event.button) return;
    frame.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, placeOf(event));
    cross = null;
    if (pointers.size > 1) gesture.pinched = true;
    else gesture = { start: placeOf(event), mark: gripOf(event.target), from: gripOf(event.target)?.grip };
  });

  frame.addEventListener("pointermove", (event) => {
    const [before, place] = [pointers.get(event.pointerId), placeOf(event)];
    if (!before) return;
    const other = [...pointers].find(([id]) => id !== event.pointerId)?.[1];
    const way = minus(place, gesture.start);
    if (!other && !gesture.moved && Math.hypot(...way) < (gesture.mark ? 2 : TAP_SLACK)) return;
    pointers.set(event.pointerId, place);
    gesture.moved = true;
    if (other) {
      const between = (at) => at.map((value, axis) => (value + other[axis]) / 2);
      const apart = (at) => Math.max(Math.hypot(...minus(at, other)), 1);
      look(toPhoto(between(before)), (scale * apart(place)) / apart(before), between(place));
    } else if (gesture.mark && !gesture.pinched) {
      gesture.dragged = true;
      drag(gesture.mark, gesture.from, way);
    } else look(toPhoto(before), scale, place);
  });

  for (const ending of ["pointerup", "pointercancel"]) {
    frame.addEventListener(ending, (event) => {
      if (!pointers.delete(event.pointerId) || pointers.size) return;
      if (gesture.dragged) gesture.mark.drop();
      else if (ending === "pointerup" && !gesture.moved && !gesture.pinched && !gesture.mark) tap(gesture.start);
    });
  }

  frame.addEventListener("wheel", (event) => {
    event.preventDefault();
    zoom(Math.exp(-event.deltaY * (event.deltaMode ? 0.06 : 0.002)), placeOf(event));
  }, { passive: false });

  // Keys move a grip many times in a row; it is dropped once they rest, or before any other key acts.
  function settle() {
    const last = nudged;
    nudged = null;
    clearTimeout(last?.timer);
    last?.mark.drop();
  }

  frame.addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const [arrow, mark] = [ARROWS[event.key], gripOf(event.target)];
    const factor = { "+": 1.5, "=": 1.5, "-": 1 / 1.5, 0: 0 }[event.key];
    if (!arrow && event.key !== "Shift") settle();
    if (arrow && mark) {
      drag(mark, mark.grip, arrow.map((step) => step * (event.shiftKey ? 10 : 1)));
      clearTimeout(nudged?.timer);
      nudged = { mark, timer: setTimeout(settle, 500) };
    } else if (arrow) {
      const wanted = (cross ?? middle()).map((value, axis) => value + arrow[axis] * (event.shiftKey ? 30 : 3));
      cross = wanted.map((value, axis) => Math.min(Math.max(value, 4), room()[axis] - 4));
      look(toPhoto(wanted), scale, cross);
    } else if (event.key === " " && !mark) {
      if (cross) tap(cross);
      cross ??= middle();
      render();
    } else if (factor !== undefined) zoom(factor, mark && toScreen(mark.grip));
    else if (event.key === "Delete" && mark?.remove) mark.remove();
    else return;
    event.preventDefault();
    event.stopPropagation();
  });

  for (const button of frame.parentElement.querySelectorAll("[data-zoom]")) {
    button.addEventListener("click", () => zoom(Number(button.dataset.zoom)));
  }
  let width = frame.clientWidth;
  new ResizeObserver(() => {
    if (ready && width !== frame.clientWidth) fit();
    width = frame.clientWidth;
  }).observe(frame);

  return {
    size,
    look,
    scale: () => scale,
    focus: () => frame.focus({ preventScroll: true }),
    async show(address) {
      ready = false;
      render();
      await new Promise((onload, onerror) => Object.assign(image, { onload, onerror, src: address }));
      ready = true;
      fit();
    },
    // A grip is {grip: point, name, move(point), drop(), remove?, aside?, style?}. Its name is its identity.
    draw(list) {
      marks = list;
      render();
    },
  };
}
