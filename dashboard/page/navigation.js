export function render({ model, el }) {
  const list = document.createElement("div")
  list.role = "tablist"
  list.ariaLabel = "Views"
  const tabs = model.titles.map(([key, title]) => {
    const tab = document.createElement("button")
    tab.role = "tab"
    tab.textContent = title
    tab.value = key
    tab.addEventListener("click", () => (model.value = key))
    return tab
  })
  list.append(...tabs)
  list.addEventListener("keydown", (event) => {
    const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key]
    if (step) tabs.at((tabs.indexOf(event.target) + step) % tabs.length).focus()
  })

  function mark() {
    for (const tab of tabs) tab.ariaSelected = String(tab.value === model.value)
  }

  // Another tab is a step in the browser's history. Any other change replaces the present step,
  // since dragging a slider must not fill the history.
  let timer
  function address() {
    if (model.shown !== model.value) return
    const target = location.pathname + (model.query ? `?${model.query}` : "")
    const settled = document.documentElement.classList.contains("ready")
    const step = settled && history.state?.view !== model.shown ? "pushState" : "replaceState"
    history[step]({ work: irt.work ?? history.state?.work, view: model.shown }, "", target)
  }

  function follow() {
    irt.showView(model.shown)
    clearTimeout(timer)
    if (history.state?.view === model.shown) timer = setTimeout(address, 50)
    else queueMicrotask(address) // once the rest of the message has been applied
  }

  addEventListener("popstate", ({ state }) => {
    if (state?.view === model.value) address()
    else if (state?.view) model.value = state.view
  })
  addEventListener("irt-view", (event) => (model.value = event.detail))
  addEventListener("irt-answer", (event) => model.send_msg(event.detail))
  model.on("value", mark)
  model.on(["shown", "query"], follow)
  mark()
  follow()
  el.append(list)
}
