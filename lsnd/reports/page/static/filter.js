// Reads what is typed above a table as terms, all of which a row must meet. A term is an axis with a value,
// a design's letter, "base", or a word. A number or a "#3" matches only whole, and a word only from its start.
const COMPARISONS = {
  "=": (a, b) => Math.abs(a - b) <= 1e-9 * Math.abs(b),
  "!=": (a, b) => !COMPARISONS["="](a, b),
  "<": (a, b) => a < b,
  ">": (a, b) => a > b,
  "<=": (a, b) => a <= b,
  ">=": (a, b) => a >= b,
};

// A comma between thousands is part of its number.
const tokensOf = (text) =>
  text.replaceAll("−", "-").replace(/(?<![\d.])\d{1,3}(,\d{3})+(?![\d])/g, (figure) => figure.replaceAll(",", ""))
    .replace(/==|:/g, "=").match(/[<>!]=|[<>=]|[^\s,;()<>=!]+/g) ?? [];
const wordsOf = (text) => tokensOf(text.toLowerCase()).flatMap((token) => [token, ...token.split(/[_+/-]|\.(?!\d)/)]);
const startsAny = (words, typed) =>
  words.some((word) => word === typed || (/^[^\d#]{2,}$|^\P{ASCII}$/u.test(typed) && word.startsWith(typed)));

// On a factor's axis, +20% is 1.2 and 80% is 0.8.
function numberOn(axis, typed) {
  const [, sign, figure, percent] = /^[×x]?([+-]?)((?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?)(%?)$/.exec(typed) ?? [];
  if (!percent) return figure === undefined ? NaN : +(sign + figure);
  return axis.endsWith("_factor") ? (sign ? 1 : 0) + +(sign + figure) / 100 : NaN;
}

// The axes that a phrase names: the one with that very name, or else all that have its words.
function axesNamed(phrase, axes) {
  const exact = Object.keys(axes).filter((axis) => [axis.toLowerCase(), axes[axis].toLowerCase()].includes(phrase.join(" ")));
  const loose = (axis) => phrase.every((typed) => startsAny(wordsOf(`${axis} ${axes[axis]}`), typed));
  return exact.length ? exact : Object.keys(axes).filter(loose);
}

// The term that starts these tokens if they name an axis and a value, trying the longest name first.
function axisTerm(tokens, axes, rows) {
  for (let length = Math.min(4, tokens.length - 1); length > 0; length--) {
    const stated = Object.hasOwn(COMPARISONS, tokens[length]);
    const [sign, typed] = stated ? tokens.slice(length) : ["=", tokens[length]];
    if (typed === undefined) continue;
    const isText = (label) => [label, ...label.split("+")].some((part) => part.toLowerCase() === typed);
    const named = axesNamed(tokens.slice(0, length), axes).map((axis) => [axis, numberOn(axis, typed)])
      .filter(([axis, value]) => stated || !isNaN(value) || rows.some((row) => isText(row.axes[axis] ?? "")));
    if (!named.length) continue;
    const holds = (label, value) =>
      isNaN(value) ? (sign === "=" && isText(label)) || (sign === "!=" && !isText(label)) : COMPARISONS[sign](+label, value);
    return {
      length: length + stated + 1,
      says: named.map(([axis, value]) => `${axes[axis]} ${sign} ${isNaN(value) ? typed : +value.toPrecision(12)}`).join(" or "),
      test: (row) => named.some(([axis, value]) => axis in row.axes && holds(row.axes[axis], value)),
    };
  }
}

// "B" and "design b" are a design. In small letters "at" is a word, though a large grid has a design AT.
function designTerm(tokens, rows) {
  const stated = tokens[0].toLowerCase() === "design" && tokens.length > 1;
  const length = stated ? (tokens[1] === "=" && tokens[2] ? 3 : 2) : 1;
  const typed = tokens[length - 1], letter = typed.toUpperCase();
  if (!rows.some((row) => row.design)) return;
  if (stated || /^[a-z]$/i.test(typed) || (typed === letter && rows.some((row) => row.design === letter))) {
    return { length, says: `design ${letter}`, test: (row) => row.design === letter };
  }
}

function wordTerm(typed, rows) {
  if (typed === "base" && rows.some((row) => row.is_base)) {
    return { length: 1, says: "the base", test: (row) => row.is_base || row.cells[0].startsWith("base, ") };
  }
  const words = (row) => (row.words ??= row.cells.filter((cell) => typeof cell === "string").flatMap(wordsOf));
  return { length: 1, says: `“${typed}”`, test: (row) => startsAny(words(row), typed) };
}

// The rows that meet the query, and how it was read. A row's whole name always finds it.
function filtered(rows, axes, query) {
  const terms = [];
  for (let tokens = tokensOf(query); tokens.length; tokens = tokens.slice(terms.at(-1).length)) {
    const small = tokens.map((token) => token.toLowerCase());
    terms.push(axisTerm(small, axes, rows) ?? designTerm(tokens, rows) ?? wordTerm(small[0], rows));
  }
  const name = query.trim().toLowerCase();
  return {
    rows: rows.filter((row) => row.cells[0].toLowerCase() === name || terms.every((term) => term.test(row))),
    reading: terms.map((term) => term.says).join(" and "),
  };
}
