const ICONS = {
  rename: "M3 13l.7-3 7-7 2.3 2.3-7 7z",
  close: "M4 4l8 8M12 4l-8 8",
}

function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties)
  made.append(...children.filter(Boolean))
  return made
}

export function render({ model, el }) {
  const send = (action, key, value = null) => model.send_msg({ action, value, ...(key && { key }) })
  const unfolded = new Map() // by a file's name, what the visitor chose
  let renaming = null
  let chosen = null

  function button(label, onclick, properties = {}) {
    return element("button", { onclick, ...properties }, label)
  }

  function icon(name, label, onclick) {
    const made = button("", onclick, { className: "icon", ariaLabel: label, title: label })
    made.innerHTML = `<svg viewBox="0 0 16 16" aria-hidden="true"><path d="${ICONS[name]}"/></svg>`
    return made
  }

  function tick(name, key, checked, colour) {
    const box = element("input", { type: "checkbox", checked, ariaLabel: `Show ${name}` })
    box.title = "Show it where samples are compared"
    box.onchange = () => send("show", key, box.checked)
    if (colour) box.style.setProperty("--swatch", colour)
    return box
  }

  function rename(key) {
    renaming = key
    draw()
    list.querySelector(".renaming")?.select()
  }

  function nameField({ key, name }) {
    const field = element("input", { className: "renaming", value: name, ariaLabel: "New name" })
    function finish(keep) {
      if (renaming !== key) return
      renaming = null
      if (keep && field.value !== name) send("rename", key, field.value)
      field.replaceWith(nameButton({ key, name, open: true }))
      setTimeout(draw, 200) // after the click that may have ended the editing
    }
    field.onblur = () => finish(true)
    field.onkeydown = ({ key }) => {
      if (key === "Enter" || key === "Escape") finish(key === "Enter")
    }
    return field
  }

  function nameButton({ key, name, open, problem }) {
    const made = button("", () => send("choose", key), {
      className: problem ? "name bad" : "name",
      title: problem ? `${name}: ${problem}` : name,
      ariaLabel: name,
      ariaCurrent: key === chosen ? "true" : null,
      ondblclick: () => open && rename(key),
    })
    // The end of a long name stays in sight, since it often holds the temperature or the run.
    const letters = [...name]
    const tail = letters.splice(letters.length > 16 ? -8 : letters.length).join("")
    made.append(element("span", {}, letters.join("")), element("span", {}, tail))
    return made
  }

  function line(row) {
    const { key, name, open } = row
    return element(
      "li",
      { className: key === chosen ? "chosen" : open ? "" : "unopened" },
      "shown" in row ? tick(name, key, row.shown, row.colour) : element("i"),
      key === renaming ? nameField(row) : nameButton(row),
      row.detail && element("small", {}, row.detail),
      open && icon("rename", `Rename ${name}`, () => rename(key)),
      row.closes && icon("close", `Close ${name}`, () => send("close", row.closes)),
    )
  }

  function group({ key, name, holds, closable, rows }) {
    if (!key) return rows.map(line)
    const open = unfolded.get(name) ?? rows.some((row) => row.key === chosen)
    const sweeps = rows.filter((row) => "shown" in row)
    const all = tick(`all of ${name}`, key, sweeps.every((row) => row.shown))
    all.indeterminate = !all.checked && sweeps.some((row) => row.shown)
    const fold = () => [unfolded.set(name, !open), draw()]
    const title = button(element("span", {}, name), fold, {
      className: "name file",
      title: name,
      ariaLabel: `${name}, ${holds}`,
      ariaExpanded: String(open),
    })
    const head = element("li", { className: "head" }, sweeps.length ? all : element("i"), title)
    head.append(element("small", {}, holds))
    if (closable) head.append(icon("close", `Close ${name}`, () => send("close", key)))
    const members = rows.filter((row) => open || row.open).map(line)
    for (const member of members) member.classList.add("member")
    // The heading sticks to the top of the list for as long as its own rows are in sight.
    return [element("div", { role: "presentation" }, head, ...members)]
  }

  const list = element("ul", { ariaLabel: "Samples" })
  const offers = element("div", { className: "offers" })
  const count = element("h2")
  const link = { className: "link" }
  const hideAll = button("", () => send("show", null, hideAll.textContent === "Show all"), link)
  const closeAll = button("Close all", () => send("close"), link)
  const temperature = element("input", { placeholder: "not known", inputMode: "text" })
  const field = element("label", { className: "temperature" }, "Temperature (°C)", temperature)
  let heated = null // the sample that was chosen when the typing began
  temperature.onfocus = () => (heated = chosen)
  temperature.onchange = () => send("temperature", heated ?? chosen, temperature.value)
  el.append(element("div", { className: "title" }, count, hideAll, closeAll), offers, list, field)

  function draw() {
    const content = model.content
    if (!content.groups || (renaming && list.querySelector(".renaming"))) return
    const root = list.getRootNode()
    const focused = list.contains(root.activeElement) && root.activeElement.ariaLabel
    const moved = chosen !== content.chosen
    chosen = content.chosen
    const rows = content.groups.flatMap((group) => group.rows)
    count.textContent = `${content.count} sample${content.count === 1 ? "" : "s"} open`
    hideAll.textContent = rows.some((row) => row.open && row.shown === false) ? "Show all" : "Hide all"
    hideAll.hidden = closeAll.hidden = rows.length < 2
    list.replaceChildren(...content.groups.flatMap(group))
    offers.replaceChildren(
      ...content.offers.map(({ key, label, detail }) =>
        element("button", { ariaLabel: label, onclick: () => send("master", key) }, label, element("small", {}, detail)),
      ),
    )
    field.hidden = content.temperature === null
    if (moved || root.activeElement !== temperature) temperature.value = content.temperature ?? ""
    if (moved) heated = null
    if (focused) [...list.querySelectorAll("[aria-label]")].find((e) => e.ariaLabel === focused)?.focus()
    if (moved && rows.length > 4) requestAnimationFrame(bringIntoView)
  }

  function bringIntoView() {
    const row = list.querySelector(".chosen")
    if (!row) return
    const top = row.offsetTop - list.scrollTop
    if (top < row.offsetHeight || top + row.offsetHeight > list.clientHeight)
      list.scrollTop = row.offsetTop - list.clientHeight / 2
  }

  model.on("content", draw)
  model.on("msg:custom", draw)
  draw()
}
