// Draws each .chart from the Plotly figure inside it, and keeps it as wide as its place on screen or paper.
async function drawCharts(packedPlotly) {
  document.head.append(element("script", {}, await unpack(packedPlotly)));
  const PRINT_GAP = 24; // These two follow media.css.
  const PRINT_ZOOM = 0.8;
  const font = { family: getComputedStyle(document.body).fontFamily, size: 12, color: "#1c2b36" };
  const axis = {
    automargin: true,
    fixedrange: true,
    gridcolor: "#e9eef1",
    zerolinecolor: "#b8c3cc",
    ticklabelstandoff: 4,
    tickfont: { size: 11 },
    title: { standoff: 8, font: { size: 11, color: "#586875" } },
  };
  const template = {
    layout: {
      font,
      xaxis: axis,
      yaxis: axis,
      margin: { l: 8, r: 12, t: 12, b: 8 },
      showlegend: false,
      legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom" },
      hovermode: "closest",
      hoverlabel: { bgcolor: "white", align: "left", font },
      dragmode: false,
    },
  };
  const charts = [...document.querySelectorAll(".chart")].map((box) => ({
    box,
    ...JSON.parse(box.querySelector("script").textContent),
  }));

  function draw(chart, width) {
    if (width === chart.width || width < 50) return;
    chart.width = width;
    const layout = { ...structuredClone(chart.layout), template, width };
    Plotly.newPlot(chart.box, chart.data, layout, { displayModeBar: false });
  }

  function printedWidth(box) {
    const row = box.closest(".pair, .multiples");
    const cells = row ? row.children.length : 1;
    const columns = cells === 4 ? 2 : Math.min(cells, 3);
    return (PRINT_WIDTH - PRINT_GAP * (columns - 1)) / columns;
  }

  // On screen each chart is a task of its own, so that the page answers while they are drawn.
  let printing = false;
  let timer;
  function fit(at = 0) {
    clearTimeout(timer);
    if (printing || at === charts.length) return;
    draw(charts[at], charts[at].box.clientWidth);
    timer = setTimeout(fit, 0, at + 1);
  }

  function fitSoon() {
    clearTimeout(timer);
    timer = setTimeout(fit, 100);
  }

  addEventListener("beforeprint", () => {
    printing = true;
    charts.forEach((chart) => draw(chart, printedWidth(chart.box) / PRINT_ZOOM));
  });
  addEventListener("afterprint", () => {
    printing = false;
    fitSoon();
  });
  addEventListener("resize", fitSoon);
  fitSoon();
}

drawCharts(document.querySelector("#plotly"));
