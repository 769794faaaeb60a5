// What the page's scripts share. They are joined into one module, in the order that page.html gives.
const PRINT_WIDTH = 690; // This follows media.css.

// Text among the children stays text.
function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

// The value that rendering.py packed into a script element.
async function unpack(script) {
  const bytes = Uint8Array.from(atob(script.textContent), (letter) => letter.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).json();
}

function numberFormat(decimals = 0, signed = false) {
  const digits = { minimumFractionDigits: decimals, maximumFractionDigits: decimals };
  const { format } = new Intl.NumberFormat("en", { ...digits, signDisplay: signed ? "exceptZero" : "auto" });
  return (value) => (value === null ? "–" : format(value).replace("-", "−"));
}

const whole = numberFormat();
const counted = (amount, noun) => `${whole(amount)} ${noun}${amount === 1 ? "" : "s"}`;
