const keyOf = (place) => place.split("/")[0]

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
    for (const tab of tabs) tab.ariaSelected = String(tab.value === keyOf(model.value))
  }

  // Another tab or lesson is a step in the browser's history. Any other change replaces the present step,
  // since dragging a slider must not fill the history.
  let timer
  function address() {
    if (keyOf(model.shown) !== model.value) return
    const target = location.pathname + (model.query ? `?${model.query}` : "")
    const settled = document.documentElement.classList.contains("ready")
    const step = settled && history.state?.view !== model.shown ? "pushState" : "replaceState"
    history[step]({ work: irt.work ?? history.state?.work, view: model.shown }, "", target)
  }

  function follow() {
    irt.showView(keyOf(model.shown))
    clearTimeout(timer)
    if (history.state?.view === model.shown) timer = setTimeout(address, 50)
    else queueMicrotask(address) // once the rest of the message has been applied
  }

  addEventListener("popstate", ({ state }) => {
    // After quick steps back and forth, the view on screen may not be the last that was asked for.
    if (state?.view === model.shown && keyOf(model.shown) === model.value) address()
    else if (state?.view) model.value = state.view
  })
  addEventListener("irt-view", (event) => (model.value = event.detail))
  addEventListener("irt-answer", (event) => model.send_msg({ answer: event.detail }))
  model.on("value", mark)
  model.on(["shown", "query"], follow)
  mark()
  follow()
  el.append(list)
  undoAndRedo(model)
}

function undoAndRedo(model) {
  const buttons = document.querySelectorAll("header [data-action=step]")
  function show() {
    for (const button of buttons) {
      const what = model.steps[button.value]
      button.disabled = !what
      button.title = `${button.ariaLabel}${what ? ` ${what}` : ""} (${button.dataset.keys})`
    }
  }

  // A field that is being typed in keeps the browser's own Undo, for its text.
  const typing = new WeakSet()
  const listened = new WeakSet()
  addEventListener("input", (event) => {
    const [field] = event.composedPath()
    if (!field.matches("textarea, input:not([type]), input[type=text]")) return
    typing.add(field)
    if (!listened.has(field)) field.addEventListener("change", () => typing.delete(field))
    listened.add(field)
  })
  addEventListener("keydown", (event) => {
    const key = (event.ctrlKey || event.metaKey) && !event.altKey && event.key?.toLowerCase()
    if (!["z", "y"].includes(key) || typing.has(event.composedPath()[0])) return
    event.preventDefault()
    model.send_msg({ step: key === "y" || event.shiftKey ? "redo" : "undo" })
  })
  addEventListener("irt-step", (event) => model.send_msg({ step: event.detail }))
  model.on("steps", show)
  show()
}
