// Sends photos as soon as they are dropped or chosen.
for (const form of document.querySelectorAll("[data-drop-photos]")) {
  const zone = form.querySelector(".drop");
  form.addEventListener("change", () => form.elements.files.files.length && form.requestSubmit());
  form.addEventListener("dragleave", () => zone.classList.remove("over"));
  form.addEventListener("dragover", (event) => {
    event.preventDefault();
    zone.classList.add("over");
  });
  form.addEventListener("drop", (event) => {
    event.preventDefault();
    form.elements.files.files = event.dataTransfer.files;
    form.requestSubmit();
  });
}
