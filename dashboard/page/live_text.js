// Pressing a button ends the typing in a field, and the server may answer that before the button is
// released. Text that was replaced or moved just then would swallow the click, so it waits.
let released = null
addEventListener("pointerdown", (event) => {
  if (!event.composedPath().some((node) => node.tagName === "BUTTON")) return
  released = new Promise((resolve) => {
    const end = () => setTimeout(() => [(released = null), resolve()])
    for (const kind of ["pointerup", "pointercancel"]) addEventListener(kind, end, { once: true })
  })
})

// Bokeh misses a change of size that leaves the outermost box as it was, so it is told of ours.
export function render({ model, el, view }) {
  let opened = false
  el.addEventListener("toggle", (event) => (opened = event.target.open), true)
  function show() {
    if (released) return released.then(show)
    const failed = el.querySelector(".verdict.bad")
    const marked = () => Boolean(el.querySelector("[data-between-scenes]"))
    const before = marked()
    el.innerHTML = model.value
    if (before !== marked()) view.root.el.toggleAttribute("data-between-scenes", !before)
    if (!failed) requestAnimationFrame(() => el.querySelector(".verdict.bad")?.scrollIntoView({ block: "nearest" }))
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
