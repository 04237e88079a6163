// How this page was reached, and where its views stand. It runs before Bokeh does.
(() => {
  const root = document.documentElement
  const OPEN = "irt-open" // set while the page is open, so only a duplicated tab starts with it

  function wasOpen() {
    try {
      const open = sessionStorage.getItem(OPEN) !== null
      sessionStorage.setItem(OPEN, "")
      addEventListener("pagehide", () => sessionStorage.removeItem(OPEN))
      return open
    } catch {
      return false
    }
  }

  const asked = new URLSearchParams(location.search)
  irt.arrival = {
    query: location.search.slice(1),
    resumed: asked.has("_resumed"),
    duplicated: wasOpen(),
    work: history.state?.work,
    view: history.state?.view?.split("/")[0] ?? "",
  }

  irt.claim = (work) => {
    irt.work = work
    history.replaceState({ ...history.state, work }, "")
  }

  // The example that the server starts with is not shown to a visitor whose work is on its way.
  root.classList.add("restoring")
  irt.uncover = () => root.classList.remove("restoring")

  // A page that the browser had frozen has lost its connection, and its work may have moved on.
  addEventListener("pageshow", (event) => event.persisted && location.reload())

  // Each view is a Bokeh root of its own, since Bokeh lays out all of a root whenever a part of it
  // changes. A view that is off screen keeps its size, so that going back to it paints nothing.
  let shown = ""
  irt.showView = (key) => {
    shown = key
    for (const slot of document.querySelectorAll("[data-view]")) {
      const wanted = slot.dataset.view === key
      if (!wanted && slot.classList.contains("shown")) rest(slot)
      slot.classList.toggle("shown", wanted)
      if (wanted) wake(slot)
    }
  }

  // Whenever Bokeh changes a style, as it does many times in a redraw, the browser goes through all
  // the page's style sheets, and each view has a thousand. Those off screen are switched off.
  const resting = new Map()
  const look = () => ["dark", "large"].filter((name) => root.classList.contains(name)).join()

  function shadowsIn(node) {
    const shadows = [...node.querySelectorAll("*")].map((e) => e.shadowRoot).filter(Boolean)
    return shadows.flatMap((shadow) => [shadow, ...shadowsIn(shadow)])
  }

  function rest(slot) {
    const shadows = shadowsIn(slot)
    const sheets = shadows.flatMap((shadow) => [...shadow.styleSheets])
    const adopted = shadows.map((shadow) => [shadow, [...shadow.adoptedStyleSheets]])
    resting.set(slot, { sheets, adopted, look: look() })
    for (const sheet of sheets) sheet.disabled = true
    for (const shadow of shadows) shadow.adoptedStyleSheets = []
  }

  function wake(slot) {
    const before = resting.get(slot)
    if (!resting.delete(slot)) return
    for (const sheet of before.sheets) sheet.disabled = false
    for (const [shadow, sheets] of before.adopted) shadow.adoptedStyleSheets = sheets
    if (before.look !== look()) irt.repaint()
  }

  // Bokeh puts a root that comes later at the end of the page.
  function place(element) {
    const [, holder, view] = element.className?.match?.(/\bin-(views|own)-(\S+)/) ?? []
    if (!holder) return
    const slot = document.createElement("div")
    slot.dataset.view = view
    slot.append(element)
    document.getElementById(holder).append(slot)
    irt.showView(shown)
  }

  addEventListener("DOMContentLoaded", () => {
    const added = (changes) => changes.flatMap((change) => [...change.addedNodes])
    new MutationObserver((changes) => added(changes).forEach(place)).observe(document.body, { childList: true })
  })
})()
