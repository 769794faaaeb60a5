// Lets the reader drag a map and double-click to zoom. Returns a test of whether the last press was a drag.
function followGestures(svg, view, draw, signal) {
  // A drag only slides the picture, which is drawn afresh once it is let go.
  let grip, slide;
  svg.addEventListener("pointerdown", (event) => {
    [grip, slide] = [event.button ? null : [event.clientX, event.clientY], null];
  });
  addEventListener("pointermove", ({ clientX, clientY }) => {
    if (!grip || !(slide || apart(grip, [clientX, clientY]) > 4)) return;
    slide = [clientX - grip[0], clientY - grip[1]];
    for (const group of svg.children) group.setAttribute("transform", `translate(${spelled(slide)})`);
  }, { signal });
  for (const ending of ["pointerup", "pointercancel"]) {
    addEventListener(ending, () => {
      if (grip && slide) {
        view.pan(-slide[0], -slide[1]);
        draw();
      }
      grip = null;
    }, { signal });
  }
  svg.addEventListener("dblclick", (event) => {
    const { left, top } = svg.getBoundingClientRect();
    view.pan(event.clientX - left - view.width / 2, event.clientY - top - view.height / 2);
    view.zoom(2);
    draw();
  });
  return () => Boolean(slide);
}
