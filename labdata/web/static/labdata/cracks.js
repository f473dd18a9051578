// The crack grid: keys, rows and readings. The server reads the numbers, places a paste and draws the map.
(() => {
  const form = document.getElementById("crack-form");
  const grid = () => document.getElementById("crack-grid");
  const rows = () => [...grid().querySelector("tbody").rows];
  const inputAt = (row, column) => rows()[row]?.querySelectorAll("input")[column];
  const placeOf = (input) => [input.closest("tr").sectionRowIndex, input.closest("td").cellIndex - 1];
  const isCell = (element) => element.name === "cell";
  const isEmpty = (row) => [...row.querySelectorAll("input")].every((input) => !input.value);
  let current = [0, 0];

  function emptyCopy(element) {
    const copy = element.cloneNode(true);
    copy.classList.remove("current");
    for (const input of copy.querySelectorAll("input")) {
      input.value = "";
      mark(input, "");
    }
    return copy;
  }

  function mark(input, problem) {
    input.ariaInvalid = problem ? "true" : null;
    input.title = problem;
  }

  function tidy() {
    const last = rows().at(-1);
    if (!isEmpty(last)) last.after(emptyCopy(last));
    const { dataset } = grid();
    const headings = grid().querySelectorAll("thead th");
    headings[0].textContent = form.elements.along.value === "spacing" ? dataset.spacing : dataset.position;
    rows().forEach((row, index) => {
      row.cells[0].textContent = index + 1;
      row.querySelectorAll("input").forEach((input, column) => {
        input.ariaLabel = dataset.cell.replace("{row}", index + 1).replace("{column}", headings[column].textContent);
      });
    });
  }

  function go(row, column) {
    const input = inputAt(row, column);
    input?.focus();
    input?.select();
  }

  form.addEventListener("input", tidy);
  form.addEventListener("focusin", ({ target }) => {
    if (!isCell(target)) return;
    current = placeOf(target);
    rows().forEach((row, index) => row.classList.toggle("current", index === current[0]));
  });

  form.addEventListener("keydown", (event) => {
    const { target, key, shiftKey } = event;
    if (!isCell(target) || event.ctrlKey || event.metaKey || event.altKey) return;
    const [row, column] = placeOf(target);
    const { selectionStart: start, selectionEnd: end, value } = target;
    // Enter follows the order in which a crack is read: along its row, then on to the next.
    const forward = inputAt(row, column + 1) ? [row, column + 1] : [row + 1, 0];
    const back = column ? [row, column - 1] : [row - 1, Number(form.elements.readings.value) + 1];
    const to = {
      Enter: shiftKey ? back : forward,
      ArrowDown: [row + 1, column],
      ArrowUp: [row - 1, column],
      ArrowLeft: !shiftKey && start === 0 && [row, column - 1],
      ArrowRight: !shiftKey && end === value.length && [row, column + 1],
    }[key];
    if (!to) return;
    event.preventDefault();
    go(...to);
  });

  form.addEventListener("paste", async (event) => {
    const text = event.clipboardData.getData("text/plain");
    if (!isCell(event.target) || !/[\t\n\r;]/.test(text.replace(/[\r\n]+$/, ""))) return;
    event.preventDefault();
    const [row, column] = placeOf(event.target);
    const values = { text, row, column };
    await htmx.ajax("POST", form.dataset.paste, { source: form, target: grid(), swap: "outerHTML", values });
    tidy();
    go(row, column);
    htmx.trigger(document.body, "pasted");
  });

  form.addEventListener("change", async (event) => {
    if (!event.target.matches("[data-assign]")) return;
    const at = [...form.querySelectorAll("[data-assign]")].indexOf(event.target);
    await htmx.ajax("POST", form.dataset.paste, { source: form, target: grid(), swap: "outerHTML", values: { assign: 1 } });
    tidy();
    form.querySelectorAll("[data-assign]")[at]?.focus();
    htmx.trigger(document.body, "pasted");
  });

  const actions = {
    insert: (row) => row.before(emptyCopy(row)),
    remove: (row) => (rows().length > 1 ? row.remove() : row.replaceWith(emptyCopy(row))),
    reading() {
      const { readings } = form.elements;
      if (Number(readings.value) >= Number(grid().dataset.mostReadings)) return;
      readings.value++;
      for (const row of grid().querySelectorAll("tr")) row.append(emptyCopy(row.lastElementChild));
      grid().querySelector("thead th:last-child").textContent = grid().dataset.width.replace("{number}", readings.value);
    },
  };
  form.addEventListener("click", ({ target }) => {
    const action = actions[target.dataset.grid];
    if (!action) return;
    action(rows()[current[0]] ?? rows().at(-1));
    form.dispatchEvent(new Event("input"));
    go(...current);
  });

  document.getElementById("crack-preview").addEventListener("htmx:afterSwap", ({ currentTarget }) => {
    grid().querySelectorAll("[aria-invalid]").forEach((input) => mark(input, ""));
    for (const { dataset, textContent } of currentTarget.querySelectorAll("[data-row]")) {
      const input = inputAt(dataset.row, dataset.column);
      if (input) mark(input, textContent);
    }
  });
  tidy();
})();
