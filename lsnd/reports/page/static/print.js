// `prepare` readies something for paper, and returns the function that puts it back.
function whilePrinting(prepare, signal) {
  let restore;
  addEventListener("beforeprint", () => (restore ??= prepare()), { signal });
  addEventListener("afterprint", () => {
    restore?.();
    restore = undefined;
  }, { signal });
}

// Paper cannot be clicked, so all that is folded is unfolded.
whilePrinting(() => {
  const folded = document.querySelectorAll("details:not([open])");
  folded.forEach((details) => (details.open = true));
  return () => folded.forEach((details) => (details.open = false));
});
