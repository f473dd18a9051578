// Reading widths on close-ups. Every change sends all of a photo's readings with its scale, and is saved.
(() => {
  const { data, byId, text, say, warn, shown, numberIn, element, button, row, post, inTurn, onKeys, distance } = measuring;
  const viewer = photoViewer(byId("viewer"), (point) => data.mayWrite && inTurn(() => tap(point)));
  let photo, selected, firstEdge, dragged;
  // The scale is a microscope, which holds for the next photo too, or else two points and a length.
  let [microscope, points] = [null, []];

  const readings = () => data.widths.filter((width) => width.sha256 === photo.sha256);
  const marked = ({ position_mm, point, edges }) => (point ? { position_mm, point } : { position_mm, edges });
  const length = () => (data.mayWrite ? numberIn(byId("length")) : null);
  const position = () => (byId("crack").value ? Number(byId("crack").value) : numberIn(byId("position")));
  const sorted = (pair) => String([...pair].sort((a, b) => a - b));
  const fits = () => sorted([microscope.width_px, microscope.height_px]) === sorted(viewer.size());

  function mmPerPixel() {
    if (microscope) return fits() ? microscope.mm_per_px : null;
    return points.length === 2 && length() > 0 ? length() / distance(...points) : null;
  }

  function lacking() {
    if (mmPerPixel()) return "";
    return text(microscope ? "otherSize" : points.length < 2 ? "needPoints" : "needLength");
  }

  async function save(list, select) {
    const scale = microscope ? { microscope: microscope.id } : { scale_points: points, length_mm: length() };
    try {
      if (lacking() && list.length) throw new Error(lacking());
      const answer = await post(`${data.api}close-up/`, { photo: photo.id, ...(list.length ? scale : {}), readings: list });
      Object.assign(data, { version: answer.version, widths: answer.widths });
      warn(byId("warnings"), answer.warnings);
      selected = select;
      const added = list.map((reading) => reading.position_mm).filter((at) => !data.positions.includes(at));
      data.positions = [...new Set([...data.positions, ...added])].sort((a, b) => a - b);
      if (added.length) listCracks(added[0]);
    } finally {
      dragged = null;
      refresh();
    }
  }

  const change = (index, reading) =>
    save(readings().flatMap((old, at) => (at === index ? (reading ?? []) : marked(old))), reading ? index : null);

  // The photo's readings follow its scale, so that a corrected scale corrects them all.
  function scaleChanged() {
    refresh();
    if (readings().length && !lacking()) return save(readings().map(marked), selected);
  }

  function tap(point) {
    if (!microscope && points.length < 2) {
      points.push(point);
      if (points.length === 2) byId("length").focus();
      return scaleChanged();
    }
    if (lacking() || position() === null) throw new Error(lacking() || text("needPosition"));
    if (byId("by-hand").checked && !firstEdge) {
      firstEdge = point;
      return refresh();
    }
    // A double click is one reading, and not two that weigh twice in the crack's mean.
    if (!firstEdge && readings().some((old) => old.point && distance(old.point, point) * viewer.scale() < 3)) return;
    const reading = { position_mm: position(), ...(firstEdge ? { edges: [firstEdge, point] } : { point }) };
    firstEdge = null;
    return save([...readings().map(marked), reading], readings().length);
  }

  function edgeMarks(reading, index) {
    const edges = index === selected && dragged ? dragged : reading.edges;
    const [first, second] = reading.edges;
    const across = second.map((value, axis) => (value - first[axis]) / distance(first, second));
    const reach = Math.max(distance(first, second) / 2, Math.max(...viewer.size()) / 100);
    const style = index === selected ? "current" : "";
    const lines = edges.map(([x, y]) => ({ line: [-reach, reach].map((by) => [x - by * across[1], y + by * across[0]]), style }));
    const width = shown(dragged && style ? distance(...edges) * reading.scale.mm_per_px : reading.width_mm, 3);
    const label = { text: `${width} mm`, at: lines[0].line.reduce((a, b) => (a[1] < b[1] ? a : b)) };
    const grips = edges.map((edge, side) => ({
      grip: edge,
      name: text("edge", { number: side + 1 }),
      style,
      aside: across.map((share) => (side ? share : -share)),
      // An edge slides square to the crack: a slanted line would read too wide.
      move(point) {
        const by = (point[0] - first[0]) * across[0] + (point[1] - first[1]) * across[1];
        dragged = edges.map((old, at) => (at === side ? first.map((value, axis) => value + by * across[axis]) : old));
        draw();
      },
      drop() {
        const [moved, on] = [dragged, photo];
        inTurn(() => moved && on === photo && change(index, { position_mm: reading.position_mm, edges: moved }));
      },
    }));
    return [...lines, label, ...(style && data.mayWrite ? grips : [])];
  }

  function draw() {
    const marks = readings().flatMap(edgeMarks);
    if (firstEdge) marks.push({ text: "1", at: firstEdge }, { grip: firstEdge, name: "1", move() {}, drop() {} });
    if (!microscope) {
      marks.push({ line: points, style: "guide" });
      points.forEach((grip, index) => {
        const move = (point) => {
          if (data.mayWrite) points[index] = point;
          draw();
        };
        const drop = () => data.mayWrite && inTurn(scaleChanged);
        marks.push({ grip, name: text("scalePoint", { number: index + 1 }), style: "known", move, drop });
      });
    }
    viewer.draw(marks);
  }

  function lookAt(index) {
    selected = index;
    const [first, second] = readings()[index].edges;
    viewer.look(first.map((value, axis) => (value + second[axis]) / 2), Math.min(80 / distance(first, second), 8));
    refresh();
    viewer.focus();
  }

  function sourceOf({ width_mm, position_mm, how, scale }) {
    const from = scale.microscope ?? text("fromPoints", { length: shown(scale.length_mm) });
    const values = { width: shown(width_mm), position: shown(position_mm), scale: shown(scale.mm_per_px, 3) };
    return text("source", { ...values, how: text(how), from });
  }

  const crackOptions = (chosen) =>
    data.positions.map((at, index) => new Option(`${index + 1} · ${shown(at)} mm`, at, false, at === chosen));
  const listCracks = (chosen) => byId("crack")?.replaceChildren(...crackOptions(chosen), new Option(text("newCrack"), ""));

  function readingRow(reading, index) {
    const crack = element("select", { ariaLabel: text("crack"), disabled: !data.mayWrite }, ...crackOptions(reading.position_mm));
    crack.onchange = () => inTurn(() => change(index, { ...marked(reading), position_mm: Number(crack.value) }));
    const remove = data.mayWrite ? button("×", () => inTurn(() => readings()[index] === reading && change(index)), text("remove")) : "";
    const cells = [button(shown(reading.width_mm), () => lookAt(index)), crack, text(reading.how), remove];
    return row(cells, index === selected ? "current" : "");
  }

  function refresh() {
    draw();
    byId("readings").replaceChildren(...readings().map(readingRow));
    const isRead = ({ sha256 }) => data.widths.some((width) => width.sha256 === sha256);
    const options = data.photos.map((it, index) => new Option(`${index + 1}/${data.photos.length} · ${it.name}${isRead(it) ? " ✓" : ""}`, index));
    byId("photo").replaceChildren(...options);
    byId("photo").value = data.photos.indexOf(photo);
    const scale = readings()[0]?.scale.mm_per_px ?? mmPerPixel();
    const [finest, byHand] = [data.finest.proposed, data.finest.by_hand].map((pixels) => shown(pixels * scale, 2));
    byId("resolution").textContent = scale ? text("resolution", { scale: shown(scale, 3), finest, byHand }) : "";
    const source = readings()[selected] && sourceOf(readings()[selected]);
    if (!data.mayWrite) return say(source || text("noReadings"));
    const microscopes = data.microscopes.map((it, index) => new Option(it.name, index, false, it === microscope));
    byId("scale").replaceChildren(new Option(text("twoPoints"), ""), ...microscopes);
    document.querySelector("[data-for-points]").hidden = Boolean(microscope);
    byId("keep-scale").hidden = Boolean(microscope || lacking());
    byId("new-crack").hidden = Boolean(byId("crack").value);
    if (source && !firstEdge) say(source, "success");
    else if (lacking() || position() === null) say(lacking() || text("needPosition"));
    else say(text(byId("by-hand").checked ? "clickEdges" : "clickCrack", { position: shown(position()) }));
  }

  async function open(next) {
    [photo, firstEdge, dragged, points] = [next, null, null, []];
    const [stored] = readings();
    selected = stored ? 0 : null;
    if (stored) {
      // A microscope that was calibrated anew must not change these readings unasked.
      const { microscope: name, mm_per_px } = stored.scale;
      microscope = data.microscopes.find((it) => it.name === name && it.mm_per_px === mm_per_px) ?? null;
      points = structuredClone(stored.scale.points ?? []);
      listCracks(stored.position_mm);
    }
    // With the last photo's distance, a click meant for the crack would set a wrong scale unnoticed.
    if (data.mayWrite) byId("length").value = shown(stored?.scale.length_mm);
    warn(byId("warnings"), []);
    history.replaceState(null, "", photo.page);
    viewer.draw([]);
    await viewer.show(photo.picture);
    refresh();
    viewer.focus();
  }

  function stepCrack(by) {
    const crack = byId("crack");
    crack.selectedIndex = Math.min(Math.max(crack.selectedIndex + by, 0), crack.length - 1);
    selected = null;
    refresh();
  }

  const stepPhoto = (by, withCrack) => () =>
    inTurn(() => {
      const next = data.photos[data.photos.indexOf(photo) + by];
      if (!next) return by > 0 && say(text("lastPhoto"));
      if (withCrack && data.mayWrite) stepCrack(by);
      return open(next);
    });

  const on = (id, event, work) => byId(id)?.addEventListener(event, ({ target: { value } }) => inTurn(() => work(value)));
  on("photo", "change", (value) => open(data.photos[value]));
  on("crack", "change", () => stepCrack(0));
  on("position", "input", () => stepCrack(0));
  on("by-hand", "change", () => {
    firstEdge = null;
    stepCrack(0);
  });
  on("length", "change", scaleChanged);
  on("scale", "change", (value) => {
    microscope = data.microscopes[value] ?? null;
    viewer.focus();
    return scaleChanged();
  });
  on("save-microscope", "click", async () => {
    const [width_px, height_px] = viewer.size();
    const notes = text("calibration", { length: shown(length()), pixels: shown(distance(...points), 5), photo: photo.name });
    const calibration = { name: byId("name").value, mm_per_px: mmPerPixel(), width_px, height_px, notes };
    microscope = await post(data.microscopesUrl, { campaign: data.campaign, ...calibration });
    data.microscopes.push(microscope);
    refresh();
    viewer.focus();
  });
  for (const id of ["length", "position"]) byId(id)?.addEventListener("keydown", ({ key }) => key === "Enter" && viewer.focus());
  byId("next-photo").addEventListener("click", stepPhoto(1));
  byId("next-both")?.addEventListener("click", stepPhoto(1, true));
  onKeys({ Enter: stepPhoto(1, true), n: stepPhoto(1), p: stepPhoto(-1) });
  if (data.mayWrite) {
    onKeys({
      j: () => inTurn(() => stepCrack(1)),
      k: () => inTurn(() => stepCrack(-1)),
      h: () => byId("by-hand").click(),
      Delete: () => inTurn(() => readings()[selected] && change(selected)),
    });
  }
  addEventListener("beforeunload", (event) => data.mayWrite && measuring.isBusy() && event.preventDefault());

  const asked = Number(new URLSearchParams(location.search).get("reading")) - 1;
  listCracks();
  inTurn(async () => {
    await open(data.photos.find((it) => it.id === data.photo));
    if (readings()[asked]) lookAt(asked);
  });
})();
