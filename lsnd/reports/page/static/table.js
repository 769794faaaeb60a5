// Sorts, filters and pages each .sortable table. Only one page of rows is ever in the document.
for (const root of document.querySelectorAll(".sortable")) {
  const PAGE = +root.dataset.page;
  const all = JSON.parse(root.querySelector("script").textContent);
  const headers = [...root.querySelectorAll("th")];
  const filter = root.querySelector("input");
  const [previous, next] = root.querySelectorAll("[data-turn]");
  const byName = new Intl.Collator("en", { numeric: true }).compare;
  const formats = headers.map(({ dataset }) =>
    dataset.decimals && new Intl.NumberFormat("en", {
      minimumFractionDigits: +dataset.decimals,
      signDisplay: "signed" in dataset ? "exceptZero" : "auto",
    }));
  let first = 0;

  const cell = (value, column) => {
    const element = document.createElement("td");
    element.className = formats[column] ? "" : "text";
    element.textContent = value === null ? "–" : formats[column] ? formats[column].format(value).replace("-", "−") : value;
    return element;
  };

  const show = (from) => {
    const wanted = filter.value.toLowerCase().split(/\s+/).filter(Boolean);
    const has = (text, word) => (/^#\d+$/.test(word) ? text.split(/[ ,]/) : text).includes(word); // #3 is not #34.
    const holds = (row, word) => row.some((value) => typeof value === "string" && has(value.toLowerCase(), word));
    const rows = all.filter((row) => wanted.every((word) => holds(row, word)));
    const page = rows.slice(from, from + PAGE).map((row) => {
      const element = document.createElement("tr");
      element.append(...row.map(cell));
      return element;
    });
    first = from;
    root.querySelector("tbody").replaceChildren(...page);
    const [start, end, total] = [from + 1, from + page.length, rows.length].map((n) => n.toLocaleString("en"));
    root.querySelector("output").textContent = rows.length ? `${start}–${end} of ${total}` : "None match";
    previous.disabled = from === 0;
    next.disabled = from + PAGE >= rows.length;
    previous.hidden = next.hidden = all.length <= PAGE;
  };

  const sort = (header, column) => {
    const was = header.getAttribute("aria-sort");
    const rising = was ? was === "descending" : !formats[column];
    const compare = formats[column] ? (a, b) => a - b : byName;
    headers.forEach((other) => other.removeAttribute("aria-sort"));
    header.setAttribute("aria-sort", rising ? "ascending" : "descending");
    all.sort(({ [column]: a }, { [column]: b }) =>
      a === null || b === null ? (a === null) - (b === null) : rising ? compare(a, b) : compare(b, a));
    show(0);
  };

  headers.forEach((header, column) => header.addEventListener("click", () => sort(header, column)));
  [previous, next].forEach((button) => button.addEventListener("click", () => show(first + PAGE * button.dataset.turn)));
  filter.addEventListener("input", () => show(0));
  show(0);
}
