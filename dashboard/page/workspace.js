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
    view: history.state?.view ?? "",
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
    for (const slot of document.querySelectorAll("[data-view]"))
      slot.classList.toggle("shown", slot.dataset.view === key)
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
