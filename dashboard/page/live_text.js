// Bokeh misses a change of size that leaves the outermost box as it was, so it is told of ours.
export function render({ model, el, view }) {
  let opened = false
  el.addEventListener("toggle", (event) => (opened = event.target.open), true)
  function show() {
    el.innerHTML = model.value
    el.querySelector("details")?.toggleAttribute("open", opened)
  }
  let known
  const observer = new ResizeObserver(([{ contentRect: { height } }]) => {
    if (!height || height === known || !el.checkVisibility()) return
    known = height
    view.root.compute_layout()
  })
  observer.observe(el)
  model.on("value", show)
  model.on("remove", () => observer.disconnect())
  show()
}
