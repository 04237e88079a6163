// What happens in the browser alone: themes, labels for screen readers, a lost connection.
(() => {
  const root = document.documentElement
  const RESUMED = "_resumed"
  const TIME_TO_CONNECT = 60 // s that a page may take to load and open its websocket

  // Bokeh gives each widget a shadow root. They all share the page's one style sheet.
  const sheet = new CSSStyleSheet()
  sheet.replaceSync(document.getElementById("page-css").textContent)
  const attachShadow = Element.prototype.attachShadow
  Element.prototype.attachShadow = function (options) {
    const shadow = attachShadow.call(this, options)
    shadow.adoptedStyleSheets = [sheet]
    return shadow
  }

  const views = () => [...(window.Bokeh?.index?.all_views() ?? [])]

  // For the plots' own scripts, which run many times in a frame.
  const found = new WeakMap()
  window.irt = {
    viewOf(figure) {
      if (!found.get(figure)?.el.isConnected) found.set(figure, Bokeh.index.find_one(figure))
      return found.get(figure)
    },

    // After a change of theme or type. A view that is off screen has its turn when it is shown.
    repaint() {
      for (const view of views()) {
        if (!view.canvas_view || !view.model.x_range) continue
        if (view.el.checkVisibility?.() === false || !view.el.offsetWidth) continue
        view.invalidate_layout()
        view.request_repaint()
      }
    },

    save(name, content) {
      const href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }))
      Object.assign(document.createElement("a"), { href, download: name }).click()
      setTimeout(() => URL.revokeObjectURL(href), 60_000)
    },

    // Call it within the click. `file` is a promise of the server's answer; this one says whether
    // the clipboard has it. Without HTTPS a page has only the older command.
    async copy(file) {
      const text = file.then(({ content }) => new Blob([content], { type: "text/plain" }))
      try {
        await navigator.clipboard.write([new ClipboardItem({ "text/plain": text })])
        return true
      } catch {
        const field = document.body.appendChild(document.createElement("textarea"))
        field.value = await (await text).text()
        field.select()
        const copied = document.execCommand("copy")
        field.remove()
        return copied
      }
    },

    // Asks the server for files on behalf of a component. `ask` resolves once it has answered.
    files(model) {
      const waiting = new Map()
      model.on("msg:custom", (file) => waiting.get(file.ticket)?.(file))
      let ticket = 0
      return async function ask(message, copy = false) {
        const mine = ++ticket
        const answer = new Promise((resolve) => waiting.set(mine, resolve))
        model.send_msg({ ...message, ask: "download", ticket: mine })
        const refusal = () => new Promise(() => {}) // the server has said why
        const copied = copy && irt.copy(answer.then((file) => (file.name ? file : refusal())))
        const { name, content } = await answer
        waiting.delete(mine)
        if (name && copy) model.send_msg({ ask: "copied", value: String(await copied) })
        else if (name) irt.save(name, content)
      }
    },

    // An element over the plot, since a line on its canvas would have everything painted again.
    showCursor(figure, x) {
      const view = this.viewOf(figure)
      if (!view?.frame) return
      let cursor = view.shadow_el.querySelector(".cursor")
      cursor ??= view.shadow_el.appendChild(document.createElement("div"))
      const { left, right, top, height } = view.frame.bbox
      const place = view.frame.x_scale.compute(x)
      cursor.className = "cursor"
      cursor.hidden = !(place >= left && place <= right)
      cursor.style.cssText = `translate: ${place}px ${top}px; height: ${height}px`
    },
  }

  function remembered(look, value) {
    try {
      if (value !== undefined) localStorage.setItem(`irt-${look}`, value)
      return JSON.parse(localStorage.getItem(`irt-${look}`))
    } catch {
      return null // the browser refuses storage, so the look lasts for this visit
    }
  }

  function setLook(look, on) {
    root.classList.toggle(look, on)
    document.querySelector(`[data-action=${look}]`)?.setAttribute("aria-pressed", on)
    irt.repaint()
  }

  function toggleLook(look) {
    setLook(look, !root.classList.contains(look))
    remembered(look, root.classList.contains(look))
  }

  function restoreLooks() {
    setLook("dark", remembered("dark") ?? matchMedia("(prefers-color-scheme: dark)").matches)
    setLook("large", remembered("large") ?? false)
  }

  const actions = {
    dark: () => toggleLook("dark"),
    large: () => toggleLook("large"),
    view: (button) => dispatchEvent(new CustomEvent("irt-view", { detail: button.value })),
    answer: (button) => dispatchEvent(new CustomEvent("irt-answer", { detail: button.value })),
    step: (button) => dispatchEvent(new CustomEvent("irt-step", { detail: button.value })),
    dismiss: (button) => button.parentElement.remove(),
    cells: (button) =>
      dispatchEvent(new CustomEvent("irt-cells", { detail: button.previousSibling.value })),
  }

  // What unfolds at the foot of the sidebar comes into view once the server has sent it.
  function reveal(fold) {
    const closed = fold.offsetHeight
    const observer = new ResizeObserver(() => {
      if (fold.offsetHeight > closed) fold.scrollIntoView({ block: "nearest" })
    })
    observer.observe(fold)
    setTimeout(() => observer.disconnect(), 1500)
  }

  addEventListener("click", (event) => {
    const button = event.composedPath().find((node) => node.tagName === "BUTTON")
    actions[button?.dataset.action]?.(button)
    const fold = event.composedPath().find((node) => node.classList?.contains("fold"))
    if (fold && button?.ariaExpanded === "false") reveal(fold)
  })

  // Bokeh's sliders have no name for a screen reader, its buttons do not tell their state, and the
  // label of its checkbox is not tied to the box.
  function describe() {
    for (const { model, shadow_el } of views()) {
      if (model.css_classes?.includes("fold-title"))
        shadow_el.querySelector("button")?.setAttribute("aria-expanded", model.active)
      if (!model.css_classes?.includes("control")) continue
      shadow_el.querySelector("[role=slider]")?.setAttribute("aria-label", model.title)
      const box = typeof model.active === "boolean" && shadow_el.querySelector("[type=checkbox]")
      if (box) [box.ariaLabel, box.nextElementSibling.onclick] = [model.label, () => box.click()]
      for (const button of shadow_el.querySelectorAll(model.labels ? "button" : ":not(*)"))
        button.ariaPressed = String(button.classList.contains("bk-active"))
    }
  }

  // Whether a page's token still opens a websocket. Panel sends a session's first one every time.
  async function hasValidToken(answer) {
    try {
      const [, payload] = (await answer.text()).match(/\btoken":\s*"([\w=-]+)/)
      const { session_expiry } = JSON.parse(atob(payload.replaceAll("-", "+").replaceAll("_", "/")))
      return session_expiry - Date.parse(answer.headers.get("Date")) / 1000 > TIME_TO_CONNECT
    } catch {
      return false
    }
  }

  // A provider's login is on another site, so the visitor decides when to leave for it.
  function offerLogin(href) {
    const link = Object.assign(document.createElement("a"), { href, textContent: "Log in again" })
    const lost = document.getElementById("unkept").hidden ? "" : "not "
    document.getElementById("connection").replaceChildren(`Your login has ended. Your work is ${lost}kept in this browser.`, link)
  }

  // Bokeh's own reconnection cannot restore arrays, so the page asks for its session anew. Where
  // that cannot be had, it starts afresh, and keeper.js brings the work back.
  async function resume(delay) {
    const { session, oauth } = document.getElementById("page").dataset
    const afresh = new URL(location)
    afresh.searchParams.set(RESUMED, 1)
    const same = new URL(afresh)
    same.searchParams.set("bokeh-session-id", session)
    const answer = await fetch(same, { cache: "no-store", redirect: "manual" }).catch(() => null)
    if (!answer || answer.status >= 500 || answer.status === 429) setTimeout(resume, delay, Math.min(2 * delay, 5000))
    else if (answer.type === "opaqueredirect" && oauth) offerLogin(afresh)
    else location.replace(answer.ok && (await hasValidToken(answer)) ? same : afresh)
  }

  function watch(doc) {
    let timer
    doc.on_change(({ attr }) => {
      if (!["children", "active", "visible", "end", "disabled"].includes(attr)) return
      clearTimeout(timer)
      timer = setTimeout(() => [describe(), (timer = setTimeout(describe, 1000))], 100)
    })
    describe()

    doc.on_event("connection_lost", () => {
      const textContent = "The connection to the server is lost. Trying to reconnect…"
      Object.assign(document.getElementById("connection"), { textContent, hidden: false })
      document.querySelector("aside").inert = true
      resume(500)
    })
    root.classList.add("ready")
  }

  restoreLooks()
  addEventListener("DOMContentLoaded", restoreLooks)
  const waiting = setInterval(() => {
    if (!window.Bokeh?.documents?.[0]?.is_idle || root.classList.contains("restoring")) return
    clearInterval(waiting)
    watch(Bokeh.documents[0])
  }, 50)
})()
