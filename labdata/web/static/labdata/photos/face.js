// Tracing a face: first the known points, then clicks along each crack. The server follows the crack.
(() => {
  const { data, byId, text, say, warn, shown, numberIn, element, button, row, post, inTurn, onKeys, distance } = measuring;
  const viewer = photoViewer(byId("viewer"), tap);
  const pixelOf = (point) => [point.x_px, point.y_px];
  const known = data.stored
    ? data.stored.known_points.map((point) => knownPoint([point.x_mm, point.y_mm], pixelOf(point)))
    : data.corners.map((place) => knownPoint(place, null));
  // `replaces` is undefined until the server proposes which crack of the map this is; `chosen` fixes it.
  let cracks = (data.stored?.cracks ?? []).map((crack) => ({ ...crack, replaces: crack.position_mm, chosen: true }));
  let [current, levelLine, unsaved] = [null, null, false];
  const undoing = [];

  const letter = (index) => String.fromCharCode(65 + index);
  const placeOf = (point) => point.inputs.map(numberIn);
  const isSized = () => ![numberIn(byId("level")), ...known.flatMap(placeOf)].includes(null);
  const isReady = () => isSized() && known.every((point) => point.pixel);

  function knownPoint(place, pixel) {
    const input = (value) => element("input", { value: shown(value), inputMode: "decimal", onchange: planeChanged });
    return { pixel, inputs: place.map(input) };
  }

  function request(list) {
    const known_points = known.map((point) => {
      const [[x_px, y_px], [x_mm, y_mm]] = [point.pixel, placeOf(point)];
      return { x_px, y_px, x_mm, y_mm };
    });
    return { photo: data.photo, known_points, level_mm: numberIn(byId("level")), cracks: list };
  }

  function take(crack, found) {
    const isTaken = cracks.some((other) => other !== crack && other.replaces === found.replaces);
    const { clicks, ...measured } = found.crack;
    Object.assign(crack, measured, { warnings: found.warnings });
    if (!crack.chosen) crack.replaces = isTaken ? null : found.replaces;
  }

  function follow(changed) {
    // What was measured before must not stand beside clicks that have changed.
    for (const crack of changed) Object.assign(crack, { path: null, position_mm: null, depth_mm: null, warnings: [] });
    refresh();
    inTurn(async () => {
      if (!isReady()) return;
      const whole = changed.filter((crack) => crack.clicks.length > 1);
      const answer = await post(`${data.api}face-preview/`, request(whole.map(({ clicks }) => ({ clicks }))));
      whole.forEach((crack, index) => take(crack, answer.cracks[index]));
      levelLine = answer.level_line;
      byId("resolution").textContent = text("resolution", { scale: shown(answer.mm_per_px, 2) });
      warn(byId("plane-warning"), answer.warnings);
      refresh();
    });
  }

  function planeChanged() {
    [unsaved, levelLine] = [true, null];
    follow(cracks);
  }

  function setClicks(crack, clicks, before = crack.clicks) {
    undoing.push([crack, before]);
    apply(crack, clicks);
  }

  function apply(crack, clicks) {
    [crack.clicks, unsaved] = [clicks, true];
    cracks = [...cracks.filter((other) => other !== crack), ...(clicks.length ? [crack] : [])];
    current = clicks.length ? crack : null;
    follow([crack]);
  }

  // A click goes where it lengthens the chain of clicks least: at an end, or between two as a correction.
  function withClick(clicks, point) {
    const added = (before, after) =>
      before && after ? distance(before, point) + distance(point, after) - distance(before, after) : distance(before ?? after, point);
    if (clicks.length < 2) return [...clicks, point];
    const costs = [...clicks, null].map((after, index) => added(clicks[index - 1], after));
    const at = costs.indexOf(Math.min(...costs));
    return [...clicks.slice(0, at), point, ...clicks.slice(at)];
  }

  function isOn(path, point) {
    return path?.slice(1).some((end, index) => {
      const [start, run] = [path[index], end.map((value, axis) => value - path[index][axis])];
      const along = ((point[0] - start[0]) * run[0] + (point[1] - start[1]) * run[1]) / (distance(start, end) ** 2 || 1);
      const nearest = start.map((value, axis) => value + Math.min(Math.max(along, 0), 1) * run[axis]);
      return distance(nearest, point) * viewer.scale() < 8;
    });
  }

  function tap(point) {
    if (!data.mayWrite) return;
    const unmarked = known.find((candidate) => !candidate.pixel);
    const touched = !current && cracks.find((crack) => isOn(crack.path, point));
    if (unmarked) {
      unmarked.pixel = point;
      planeChanged();
    } else if (!isSized()) say(text("needSizes"), "error");
    else if (touched) select(touched);
    else setClicks(current ?? { clicks: [] }, withClick(current?.clicks ?? [], point));
  }

  function select(crack) {
    current = crack;
    refresh();
    viewer.focus();
  }

  function draw() {
    const marks = levelLine ? [{ line: levelLine, style: "guide" }] : [];
    cracks.forEach((crack, index) => {
      marks.push({ line: crack.path ?? crack.clicks, style: crack.path ? (crack === current ? "current" : "") : "guide" });
      marks.push({ text: String(index + 1), at: crack.clicks.at(-1) });
    });
    const crack = current;
    crack?.clicks.forEach((click, index) =>
      marks.push({
        grip: click,
        name: text("click", { number: index + 1 }),
        style: "current",
        move(point) {
          crack.beforeDrag ??= crack.clicks;
          crack.clicks = crack.clicks.map((old, at) => (at === index ? point : old));
          draw();
        },
        drop() {
          setClicks(crack, crack.clicks, crack.beforeDrag);
          delete crack.beforeDrag;
        },
        remove: () => setClicks(crack, crack.clicks.filter((_, at) => at !== index)),
      }),
    );
    known.forEach((point, index) => {
      if (!point.pixel) return;
      const move = (pixel) => {
        if (data.mayWrite) point.pixel = pixel;
        draw();
      };
      const drop = () => data.mayWrite && planeChanged();
      marks.push({ grip: point.pixel, name: text("knownPoint", { name: letter(index) }), style: "known", move, drop });
      marks.push({ text: letter(index), at: point.pixel });
    });
    viewer.draw(marks);
  }

  function listKnown() {
    const rows = known.map((point, index) => {
      const name = text("knownPoint", { name: letter(index) });
      point.inputs.forEach((input, axis) => (input.ariaLabel = `${name}, ${byId(`${"xy"[axis]}-heading`).textContent}`));
      const remove = () => {
        known.splice(index, 1);
        listKnown();
        planeChanged();
      };
      return row([letter(index), ...point.inputs, index < 4 ? "" : button("×", remove, `${text("remove")}: ${name}`)]);
    });
    byId("known").replaceChildren(...rows);
  }

  function listCracks() {
    const rows = cracks.flatMap((crack, index) => {
      const name = text("crack", { number: index + 1 });
      const free = data.positions.filter((at) => !cracks.some((other) => other !== crack && other.replaces === at));
      const options = free.map((at) => new Option(shown(at), at, false, at === crack.replaces));
      const same = element("select", { ariaLabel: `${name}, ${text("inTheMap")}` }, new Option(text("newCrack"), ""), ...options);
      same.onchange = () => {
        Object.assign(crack, { replaces: same.value ? Number(same.value) : null, chosen: true });
        unsaved = true;
        refresh();
      };
      const [here, before] = [crack.position_mm, cracks[index - 1]?.position_mm];
      const spacing = here == null || before == null ? null : Math.round((here - before) * 10) / 10;
      const sizes = [here, spacing, crack.depth_mm].map((value) => shown(value));
      const remove = button("×", () => setClicks(crack, []), `${text("remove")}: ${name}`);
      const remark = ({ message }) => element("tr", { className: "remark" }, element("td", { colSpan: 6 }, message));
      const cells = [button(String(index + 1), () => select(crack), name), ...sizes, same, remove];
      return [row(cells, crack === current ? "current" : ""), ...(crack.warnings ?? []).map(remark)];
    });
    byId("cracks").replaceChildren(...rows);
  }

  function refresh() {
    cracks.sort((a, b) => (a.position_mm ?? 1e9) - (b.position_mm ?? 1e9));
    draw();
    listCracks();
    const next = known.findIndex((point) => !point.pixel);
    const [x, y] = next < 0 ? [] : placeOf(known[next]).map((value) => shown(value));
    if (!data.mayWrite) say(text("readOnly"));
    else if (!isSized()) say(text("needSizes"));
    else say(next < 0 ? text(current ? "goOn" : "startCrack") : text("markPoint", { name: letter(next), x, y }));
  }

  const whenReady = (work) => () => inTurn(() => (isReady() ? work() : (refresh(), say(byId("prompt").textContent, "error"))));
  const undo = () => undoing.length && apply(...undoing.pop());
  const actions = {
    "next-crack": () => select(null),
    undo,
    "add-point"() {
      known.push(knownPoint([null, null], null));
      listKnown();
      refresh();
      known.at(-1).inputs[0].focus();
    },
    "same-points"() {
      known.splice(0, known.length, ...data.earlierPoints.map((point) => knownPoint([point.x_mm, point.y_mm], pixelOf(point))));
      listKnown();
      planeChanged();
    },
    earlier: whenReady(async () => {
      const answer = await post(`${data.api}face-preview/`, { ...request([]), from_step_before: true });
      for (const found of answer.cracks) {
        if (cracks.some((crack) => Math.abs(crack.position_mm - found.crack.position_mm) < 3)) continue;
        cracks.push({ clicks: found.crack.clicks });
        take(cracks.at(-1), found);
      }
      unsaved = true;
      select(null);
      say(text("earlier"));
    }),
    save: whenReady(async () => {
      if (cracks.some((crack) => crack.clicks.length < 2)) throw new Error(text("oneClick"));
      const list = cracks.map(({ clicks, replaces }) => ({ clicks, replaces }));
      await post(`${data.api}face/`, { ...request(list), show_photo: byId("show-photo").checked });
      unsaved = false;
      location.assign(data.back);
    }),
  };
  for (const [id, action] of Object.entries(actions)) byId(id)?.addEventListener("click", action);
  if (data.mayWrite) onKeys({ Enter: () => select(null), Backspace: undo });
  addEventListener("beforeunload", (event) => unsaved && event.preventDefault());

  Object.assign(byId("level"), { value: shown(data.level), onchange: planeChanged });
  listKnown();
  refresh();
  inTurn(() => viewer.show(data.picture).then(viewer.focus));
  if (data.mayWrite && data.stored) follow(cracks);
})();
