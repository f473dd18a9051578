// Confirmations, rows that can be added, sliders, and groups of fields that depend on the form's kind.
(() => {
  document.addEventListener("submit", (event) => {
    const question = event.submitter?.dataset.confirm ?? event.target.dataset.confirm;
    if (question && !confirm(question)) event.preventDefault();
  });

  document.addEventListener("click", ({ target }) => {
    if (!target.matches("[data-add-row]")) return;
    const rows = target.closest("[data-rows]");
    const total = rows.querySelector(`[name="${rows.dataset.rows}-TOTAL_FORMS"]`);
    const body = rows.querySelector("tbody");
    body.insertAdjacentHTML("beforeend", rows.querySelector("template").innerHTML.replaceAll("__prefix__", total.value++));
    body.lastElementChild.querySelector("input, select").focus();
  });

  // A slider writes into its number field, and sends the form when it is let go.
  document.addEventListener("input", ({ target }) => {
    if (!target.dataset?.slides) return;
    const [low, high] = [Number(target.min), Number(target.max)];
    const decimals = Math.min(Math.max(2 - Math.floor(Math.log10(high - low)), 0), 20);
    const value = Math.min(Math.max(Number(Number(target.value).toFixed(decimals)), low), high);
    target.form.elements[target.dataset.slides].value = String(value).replace(".", target.dataset.mark);
  });
  document.addEventListener("change", ({ target }) => target.dataset?.slides && target.form.requestSubmit());

  function showGroups() {
    for (const group of document.querySelectorAll("[data-kinds]")) {
      const kind = group.closest("form").elements.kind?.value;
      // A group stays while it has an error or a typed size, so that nothing is saved unseen.
      const isField = group.matches(".field");
      const typed = [...group.querySelectorAll(isField ? "input, select" : "input.number, [type=date]")].some((i) => i.value);
      const inUse = typed || group.matches(".invalid, :has(.invalid)") || (isField && !kind);
      group.hidden = !inUse && !group.dataset.kinds.split(" ").includes(kind);
    }
  }
  document.addEventListener("change", ({ target }) => target.name === "kind" && showGroups());
  document.addEventListener("htmx:afterSettle", showGroups);
  showGroups();
})();
