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

  // Replaced, not pushed: dragging a slider must not fill the browser's history.
  let timer
  function address() {
    clearTimeout(timer)
    const target = location.pathname + (model.query ? `?${model.query}` : "")
    timer = setTimeout(() => history.replaceState(null, "", target), 50)
  }

  addEventListener("irt-view", (event) => (model.value = event.detail))
  addEventListener("irt-answer", (event) => model.send_msg(event.detail))
  model.on("value", mark)
  model.on("query", address)
  mark()
  address()
  el.append(list)
}
