// Opens the plan of a scenario or a design over the page, from the data of grid/plan_book.py.
const signed = numberFormat(0, true);
const tenths = numberFormat(1);
const textCell = (...content) => element("td", { className: "text" }, ...content);
const figureCell = (text) => element("td", {}, text);

// A colour for each service or, with too many to tell apart, for each class.
function servicesOf(plan, book) {
  const services = plan.services.map((at, number) => {
    const [route, vesselClass, capacity, ships, ...knots] = book.services[at];
    return { ...book.routes[route], vesselClass, capacity, ships, knots, load: plan.loads[number] };
  });
  const classes = [...new Set(services.toSorted((a, b) => b.capacity - a.capacity).map((one) => one.vesselClass))];
  const shade = (one, number) => (services.length > book.colours.length ? classes.indexOf(one.vesselClass) : number);
  return services.map((one, number) => ({ ...one, colour: book.colours[shade(one, number) % book.colours.length] }));
}

function inBrief(plan, services) {
  const ships = services.reduce((sum, one) => sum + one.ships, 0);
  const ports = new Set(services.flatMap((one) => one.calls)).size;
  const fleet = services.length === 1 ? `${ships} × ${services[0].vesselClass}` : `${counted(services.length, "service")} with ${counted(ships, "ship")}`;
  const sails = services.length ? `${fleet}, calling at ${counted(ports, "port")}` : "No services";
  const gain = plan.gain ? ` It earns USD ${whole(Math.abs(plan.gain))} a week ${plan.gain < 0 ? "less" : "more"} than today.` : "";
  return `${plan.design ? `Design ${plan.design}: ` : ""}${sails}.${gain}`;
}

function keyFigures(plan, base) {
  const figures = [["Profit", "profit", "USD a week"], ["Cargo", "teu", "TEU a week"], ["CO2", "co2", "tonnes a week"]];
  return figures.map(([name, key, unit]) => element("div", {},
    element("dt", {}, name),
    element("dd", { className: "value" }, whole(plan[key])),
    element("dd", { className: "note" }, unit),
    base ? element("dd", { className: "versus" }, plan[key] === base[key] ? "as in the base" : `${signed(plan[key] - base[key])} on the base`) : ""));
}

function serviceRows(service, number, ports) {
  const chip = element("button", { type: "button", className: "chip", style: `--colour: ${service.colour}` }, number);
  chip.dataset.pick = number;
  const calls = service.calls.map((port, call) => element("li", {}, element("b", {}, call + 1), ` ${ports[port][0]}`));
  const figures = [service.ships, service.knots.map(tenths).join(" / "), `${service.load}%`].map(figureCell);
  return element("tbody", {},
    element("tr", {}, textCell(chip), textCell(element("b", {}, service.vesselClass)), ...figures),
    element("tr", {}, element("td"), element("td", { className: "text", colSpan: 4 }, element("ol", { className: "rotation" }, ...calls))));
}

function profitRows(plan, base, lines) {
  let level = 0;
  const steps = lines.filter(([line]) => plan.lines[line] || base?.lines[line]).map(([line, name]) =>
    ({ name, usd: plan.lines[line] ?? 0, before: base?.lines[line] ?? 0, from: level, to: (level += plan.lines[line] ?? 0) }));
  steps.push({ name: "Profit", usd: plan.profit, before: base?.profit, from: 0, to: level, className: "total" });
  const levels = [0, ...steps.map((step) => step.to)];
  const low = Math.min(...levels), span = Math.max(...levels) - low || 1;
  return steps.map(({ name, usd, before, from, to, className = "" }) => {
    const style = `margin-left: ${(100 * (Math.min(from, to) - low)) / span}%; width: ${(100 * Math.abs(to - from)) / span}%`;
    const bar = element("td", { className: "waterfall" }, element("div", { className: usd > 0 ? "bar gain" : "bar", style }));
    const figures = [whole(usd), ...(base ? [whole(before), signed(usd - before)] : [])];
    return element("tr", { className }, textCell(name), bar, ...figures.map(figureCell));
  });
}

async function planViewer(dialog) {
  const book = await unpack(dialog.querySelector("script"));
  const sheet = dialog.querySelector("article");
  const part = (selector) => sheet.querySelector(selector);
  let lastMap;

  function open(key) {
    const plan = book.plans[key];
    const base = key === String(book.base) ? undefined : book.plans[book.base];
    lastMap?.abort();
    sheet.replaceChildren(dialog.querySelector("template").content.cloneNode(true));
    part("h2").append(typeof plan.design === "undefined" ? plan.name : `Scenario ${plan.name}`);
    part(".caution").append(book.remarks[plan.remark] ?? "");
    dialog.showModal();
    dialog.scrollTop = 0;
    if (!plan.services) return part(".planned").remove();
    const services = servicesOf(plan, book);
    part(".lede").append(inBrief(plan, services));
    part(".figures").append(...keyFigures(plan, base));
    part(".sailed").append(...services.map((service, number) => serviceRows(service, number, book.chart.ports)));
    part(".steps tbody").append(...profitRows(plan, base, book.lines));
    if (!base) sheet.querySelectorAll(".base").forEach((heading) => heading.remove());
    if (!services.some((service) => service.box)) return part(".map").remove();
    const unplaced = new Set(services.flatMap((one) => one.calls).map((at) => book.chart.ports[at]).filter(([, place]) => !place));
    if (unplaced.size) part("figcaption").append(` There are no coordinates for ${[...unplaced].map(([name]) => name).join(", ")}, whose legs are left out.`);
    part(".map").dataset.title = plan.design ? `Design ${plan.design}` : "This design";
    const zones = (book.zoneSets[plan.zones] ?? []).map((zone) => book.zones[zone]);
    if (zones.length) part("figcaption").prepend(element("span", { className: "key zones" }), ` ECAs in force: ${zones.map((zone) => zone.name).join(", ")}. `);
    lastMap = new AbortController();
    mountMap(part(".map"), { ...book.chart, services, zones: zones.map((zone) => zone.path).join("") }, sheet, lastMap.signal);
  }

  document.querySelector("main").addEventListener("click", ({ target }) => {
    const key = target.closest("[data-open]")?.dataset.open;
    if (key) open(key);
  });
  dialog.addEventListener("click", ({ target }) => target === dialog && dialog.close());
  dialog.removeAttribute("aria-busy");
}

planViewer(document.querySelector("#viewer"));
