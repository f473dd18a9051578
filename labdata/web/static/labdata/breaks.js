// The break sheet and the page at the press. The server works out every figure, as it does on saving.
(() => {
  const form = document.querySelector("[data-breaks]");
  if (!form) return;
  let timer, latest = 0;

  async function workOut() {
    const asked = ++latest;
    const body = new URLSearchParams(new FormData(form));
    body.set("preview", "1");
    const answers = await fetch(location.href, { method: "POST", body }).then((it) => it.json()).catch(() => null);
    if (asked !== latest) return;
    form.querySelector("[data-offline]").hidden = Boolean(answers);
    for (const place of form.querySelectorAll("[data-answer]")) {
      const text = answers?.[place.closest("[data-line]").dataset.line][place.dataset.answer] ?? "";
      if (place.textContent !== text) place.textContent = text;
    }
  }

  form.addEventListener("input", ({ target }) => {
    // A strength must never stand beside numbers that it did not come from.
    latest++;
    const stale = target.closest("[data-line]") ?? form;
    for (const strength of stale.querySelectorAll("output")) strength.textContent = "";
    clearTimeout(timer);
    timer = setTimeout(workOut, 250);
  });
  form.addEventListener("submit", () => {
    latest++;
    clearTimeout(timer);
  });

  const cells = [...form.querySelectorAll("tbody input:not([type=hidden])")];
  if (!cells.length) return;
  const stops = [...cells, form.querySelector(".actions button")];
  form.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || !event.target.matches("input")) return;
    event.preventDefault();
    const next = stops[Math.max(stops.indexOf(event.target) + (event.shiftKey ? -1 : 1), 0)];
    next.focus();
    next.select?.();
  });
  (form.querySelector(".invalid input") ?? cells[0]).focus();
})();
