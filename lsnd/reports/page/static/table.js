// Sorts, filters and pages each .sortable table. Only one page of rows is in the document, except on paper.
const MOST_PRINTED = 2000;
const FEW_ROWS = 5; // too few to need a filter

async function sortableTable(root) {
  const PAGE = +root.dataset.page;
  const data = await unpack(root.querySelector("script"));
  const all = data.rows.map((cells, at) => ({ cells, ...data.facts[at] }));
  const headers = [...root.querySelectorAll("th")];
  const filter = root.querySelector("input");
  const [previous, next] = root.querySelectorAll("[data-turn]");
  const byName = new Intl.Collator("en", { numeric: true }).compare;
  const formats = headers.map(({ dataset }) => dataset.decimals && numberFormat(+dataset.decimals, "signed" in dataset));
  let first = 0;

  const cell = (value, column) =>
    formats[column] ? element("td", {}, formats[column](value)) : element("td", { className: "text" }, value ?? "–");

  function tableRow({ cells, plan }) {
    const row = element("tr", {}, ...cells.map(cell));
    if (Number.isInteger(plan)) {
      row.dataset.open = plan;
      row.firstChild.replaceChildren(element("button", { type: "button", className: "link" }, cells[0]));
    }
    return row;
  }

  function show(from, most = PAGE) {
    const { rows, reading } = filtered(all, data.axes, filter.value);
    const page = rows.slice(from, from + most);
    const range = rows.length ? `${whole(from + 1)}–${whole(from + page.length)} of ${whole(rows.length)}` : "None match";
    first = from;
    root.querySelector("tbody").replaceChildren(...page.map(tableRow));
    root.querySelector("output").textContent = range;
    root.querySelector(".reading").textContent = reading && `Filtered by ${reading}`;
    previous.disabled = from === 0;
    next.disabled = from + PAGE >= rows.length;
    previous.hidden = next.hidden = all.length <= PAGE;
  }

  function sort(header, column) {
    const was = header.getAttribute("aria-sort");
    const rising = was ? was === "descending" : !formats[column];
    const compare = formats[column] ? (a, b) => a - b : byName;
    headers.forEach((other) => other.removeAttribute("aria-sort"));
    header.setAttribute("aria-sort", rising ? "ascending" : "descending");
    all.sort(({ cells: { [column]: a } }, { cells: { [column]: b } }) =>
      a === null || b === null ? (a === null) - (b === null) : rising ? compare(a, b) : compare(b, a));
    show(0);
  }

  // A heading is no <button>, as browsers leave those out when they repeat headings on each printed page.
  headers.forEach((header, column) => {
    header.addEventListener("click", () => sort(header, column));
    header.addEventListener("keydown", ({ key }) => key === "Enter" && sort(header, column));
  });
  [previous, next].forEach((button) => button.addEventListener("click", () => show(first + PAGE * button.dataset.turn)));
  filter.addEventListener("input", () => show(0));
  whilePrinting(() => {
    const from = first;
    show(0, MOST_PRINTED);
    return () => show(from);
  });
  if (all.length <= FEW_ROWS && !filter.closest("#scenarios")) filter.parentElement.style.display = "none";
  show(0);
  root.removeAttribute("aria-busy");
}

document.querySelectorAll(".sortable").forEach(sortableTable);
