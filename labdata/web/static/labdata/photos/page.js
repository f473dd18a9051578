// What the two measuring pages share: their data and texts, numbers, and a queue of calls to the API.
const measuring = (() => {
  const root = document.getElementById("measuring");
  const data = JSON.parse(root.dataset.page);
  const byId = (id) => document.getElementById(id);
  const text = (name, values = {}) =>
    root.querySelector(`[data-text="${name}"]`).textContent.replace(/\{(\w+)\}/g, (_, key) => values[key]);
  let [queue, waiting] = [Promise.resolve(), 0];

  function say(message, tone = "") {
    Object.assign(byId("prompt"), { textContent: message, className: `notice prompt ${tone}` });
  }

  function warn(element, warnings) {
    element.textContent = warnings.map((warning) => warning.message).join(" ");
    element.hidden = !warnings.length;
  }

  const shown = (value, digits = 15) =>
    value == null ? "" : String(Number(value.toPrecision(digits))).replace(".", data.decimalMark);

  // Null for a blank field, and for one that is no number, which is then marked.
  function numberIn(input) {
    const typed = input.value.trim().replace(",", ".");
    const valid = /^-?(\d+\.?\d*|\.\d+)$/.test(typed);
    input.ariaInvalid = typed && !valid ? "true" : null;
    return valid ? Number(typed) : null;
  }

  function element(name, properties = {}, ...children) {
    const made = Object.assign(document.createElement(name), properties);
    made.append(...children);
    return made;
  }

  const button = (label, onclick, ariaLabel = null) =>
    element("button", { type: "button", className: "button small", onclick, ariaLabel }, label);
  const row = (cells, className = "") => element("tr", { className }, ...cells.map((cell) => element("td", {}, cell)));

  async function post(address, body) {
    const headers = {
      "Content-Type": "application/json",
      "X-CSRFToken": root.querySelector("[name=csrfmiddlewaretoken]").value,
      "If-Match": `"${data.version}"`,
    };
    const response = await fetch(address, { method: "POST", headers, body: JSON.stringify(body) }).catch(() => null);
    const answer = await response?.json().catch(() => null);
    if (response?.ok && answer) return answer;
    const causes = answer?.errors?.map((error) => error.message).join(" ");
    throw new Error(response?.status === 412 ? text("stale") : causes || text("offline"));
  }

  // One piece of work at a time, in the order of the clicks. A refusal shows in place of the prompt.
  function inTurn(work) {
    root.ariaBusy = String(++waiting > 0);
    queue = queue
      .then(work)
      .catch((error) => say(error instanceof Error ? error.message : text("noPicture"), "error"))
      .finally(() => (root.ariaBusy = String(--waiting > 0)));
  }

  function onKeys(actions) {
    document.addEventListener("keydown", (event) => {
      const action = actions[event.key.length > 1 ? event.key : event.key.toLowerCase()];
      const isOwn = event.target.matches(event.key === "Enter" ? "input, select, button, a" : "input:not([type=checkbox]), select");
      if (!action || isOwn || event.ctrlKey || event.metaKey || event.altKey) return;
      event.preventDefault();
      action();
    });
  }

  const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
  const isBusy = () => waiting > 0;
  return { data, byId, text, say, warn, shown, numberIn, element, button, row, post, inTurn, isBusy, onKeys, distance };
})();
