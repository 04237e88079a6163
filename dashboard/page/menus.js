// The Display and Download menus of a tab. It also answers the buttons that stand in the tab's
// text, which say what they want in `data-ask`, and explains the terms there.

function element(name, properties = {}, ...children) {
  const made = Object.assign(document.createElement(name), properties)
  made.append(...children)
  return made
}

const along = (event, selector) => event.composedPath().find((node) => node.matches?.(selector))

function place(floating, anchor, side) {
  const { left, right, top, bottom } = anchor.getBoundingClientRect()
  const { offsetWidth: width, offsetHeight: height } = floating
  const x = Math.min(side === "left" ? left : right - width, innerWidth - width - 8)
  const y = bottom + height + 12 > innerHeight ? top - height - 4 : bottom + 4
  floating.style.inset = `${Math.max(8, y)}px auto auto ${Math.max(8, x)}px`
}

// The server answers a button of a legend by replacing the legend, which would drop the focus.
function keepFocus(button) {
  const root = button.getRootNode()
  const observer = new MutationObserver(() => {
    if (button.isConnected) return
    observer.disconnect()
    if (document.activeElement !== document.body) return
    const same = ({ dataset, value }) => dataset.ask === button.dataset.ask && value === button.value
    Array.from(root.querySelectorAll("button")).find(same)?.focus({ preventScroll: true })
  })
  observer.observe(root, { childList: true, subtree: true })
}

function serveTheWholePage() {
  const tip = element("div", { id: "tip", popover: "manual", ariaHidden: "true" })
  document.body.append(tip)
  let timer
  function explain(event) {
    const term = along(event, "[aria-description]")
    clearTimeout(timer)
    if (tip.matches(":popover-open")) tip.hidePopover()
    if (!term) return
    timer = setTimeout(() => {
      if (!term.isConnected) return
      tip.textContent = term.getAttribute("aria-description")
      tip.showPopover()
      place(tip, term, "left")
    }, term.matches("button") ? 600 : 100)
  }
  addEventListener("pointerover", explain)
  addEventListener("keyup", (event) => event.key === "Tab" && explain(event))
  addEventListener("keydown", (event) => event.key === "Escape" && tip.hidePopover())
  // A move within one shadow root is not heard outside it.
  const heard = new WeakSet()
  addEventListener("pointerover", (event) => {
    const root = event.composedPath()[0].getRootNode()
    if (!root.host?.matches(".text, .plot") || heard.has(root)) return
    heard.add(root)
    root.addEventListener("pointerover", explain)
  })
  addEventListener("click", (event) => {
    if (along(event, "[data-action=dismiss]")) // the plots take the room of a notice
      requestAnimationFrame(() => {
        for (const root of Bokeh.index.roots) if (root.el.checkVisibility()) root.compute_layout()
      })
  })
}

export function render({ model, el }) {
  if (!document.getElementById("tip")) serveTheWholePage()
  const waiting = new Set()
  const ask = irt.files(model)
  const group = (title, ...parts) =>
    element("div", { role: "group", ariaLabel: title }, element("h3", {}, title), ...parts)

  function choice({ name, label, options }) {
    const buttons = options.map(([text, value]) => {
      const button = element("button", { ariaPressed: String(model.chosen[name] === value) }, text)
      button.onclick = () => {
        for (const other of buttons) other.ariaPressed = String(other === button)
        model.send_msg({ ask: "choose", name, value })
      }
      return button
    })
    return group(label, element("div", { className: "buttons" }, ...buttons))
  }

  function tick([name, title]) {
    const box = element("input", { type: "checkbox", checked: !model.without.includes(name) })
    box.onchange = () => {
      model.without = box.checked ? model.without.filter((other) => other !== name) : [...model.without, name]
    }
    return element("label", {}, box, title)
  }

  function file(value) {
    const button = element("button", { value, ariaLabel: `Download ${value}` }, value)
    button.ariaBusy = String(waiting.has(value))
    button.onclick = () => download(button)
    return button
  }

  async function download(button, copy = false) {
    const { value } = button
    if (waiting.has(value) && !copy) return
    button.ariaBusy = "true"
    waiting.add(value)
    await ask({ value }, copy)
    waiting.delete(value)
    button.ariaBusy = "false"
    if (downloads.matches(":popover-open")) downloads.hidePopover()
  }

  function files({ title, labels, figure }) {
    const buttons = element("div", { className: "buttons" }, ...labels.map(file))
    if (!figure) return group(title, buttons)
    const ticks = model.plots.length > 1 ? model.plots.map(tick) : []
    return group(title, ...ticks, choice(model.width_choice), buttons)
  }

  function menu(title, content) {
    const list = element("div", { className: "menu", popover: "auto" })
    const opener = element("button", { className: "opener", popoverTargetElement: list }, title)
    const follow = () => requestAnimationFrame(() => place(list, opener, "right"))
    const resized = new ResizeObserver(follow)
    list.addEventListener("beforetoggle", ({ newState }) => {
      if (newState !== "open") return resized.disconnect()
      list.replaceChildren(...content())
      follow()
      resized.observe(document.documentElement)
    })
    el.append(opener, list)
    return list
  }

  el.className = "openers"
  menu("Display", () => model.choices.map(choice))
  const downloads = menu("Download", () => model.files.map(files))

  const removed = new AbortController()
  const listen = (kind, listener) =>
    addEventListener(kind, (event) => el.checkVisibility() && listener(event), removed)
  listen("click", (event) => {
    const button = along(event, "button[data-ask]")
    if (!button) return
    keepFocus(button)
    if (["download", "copy"].includes(button.dataset.ask)) download(button, button.dataset.ask === "copy")
    else model.send_msg({ ...button.dataset, value: button.value })
  })
  listen("keydown", ({ key }) => {
    if (key === "Escape" && !el.querySelector(":popover-open")) model.send_msg({ ask: "enlarge" })
  })
  model.on("remove", () => removed.abort())
}
