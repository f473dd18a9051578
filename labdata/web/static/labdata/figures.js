// Draws every [data-figure] with Plotly, which is fetched only by pages that have one.
(() => {
  const source = document.currentScript.dataset.plotly;
  const config = { responsive: true, displayModeBar: false, showTips: false };
  let loading;

  const loadPlotly = () =>
    (loading ??= new Promise((resolve, reject) => {
      const script = Object.assign(document.createElement("script"), { src: source, onload: resolve, onerror: reject });
      document.head.append(script);
    }));

  async function draw(plot) {
    const figure = JSON.parse(plot.dataset.figure);
    delete plot.dataset.figure;
    plot.style.height = `${figure.layout.height}px`;
    await loadPlotly();
    await Plotly.newPlot(plot, figure.data, figure.layout, config);
    plot.on("plotly_click", ({ points }) => {
      const link = points[0].customdata;
      if (link) location.assign(link);
    });
    plot.on("plotly_relayout", (change) => {
      const keys = Object.keys(change);
      if (keys.some((key) => key.endsWith("range[0]"))) plot.dataset.zoomed = "";
      else if (keys.some((key) => key.endsWith("range"))) delete plot.dataset.zoomed;
    });
    if (plot.dataset.detail) fetchDetailOnZoom(plot);
    plot.dataset.drawn = "";
  }

  function fetchDetailOnZoom(plot) {
    const whole = { x: plot.data[0].x, y: plot.data[0].y };
    let latest = 0;
    plot.on("plotly_relayout", async (change) => {
      const zoomed = "xaxis.range[0]" in change;
      if (!zoomed && !change["xaxis.autorange"] && !change["xaxis.range"]) return;
      const asked = ++latest;
      let curve = whole;
      if (zoomed) {
        const url = new URL(plot.dataset.detail, location.href);
        url.searchParams.set("from", change["xaxis.range[0]"]);
        url.searchParams.set("to", change["xaxis.range[1]"]);
        const answer = await fetch(url);
        if (answer.ok) curve = await answer.json();
      }
      if (asked === latest) Plotly.restyle(plot, { x: [curve.x], y: [curve.y] }, [0]);
    });
  }

  // A figure in a folded section has no width yet; it is drawn when the section opens.
  const drawAll = () =>
    document.querySelectorAll("[data-figure]").forEach((plot) => plot.closest("details:not([open])") || draw(plot));
  document.addEventListener("toggle", drawAll, true);
  document.addEventListener("htmx:afterSettle", drawAll);
  document.addEventListener("htmx:beforeCleanupElement", ({ target }) => {
    if (target.dataset && "drawn" in target.dataset) Plotly.purge(target);
  });
  drawAll();
})();
