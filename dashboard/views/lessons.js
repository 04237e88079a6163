// Real links, so that they can be copied. A plain click stays on the page and keeps its data.
export function render({ model, el }) {
  const list = document.createElement("nav")
  list.ariaLabel = "Lessons"
  const links = model.entries.map(([key, title, href], n) => {
    const link = Object.assign(document.createElement("a"), { href, title, ariaLabel: title, textContent: n || title })
    link.addEventListener("click", (event) => {
      if (event.ctrlKey || event.metaKey || event.shiftKey) return
      event.preventDefault()
      model.send_msg(key)
    })
    list.append(link)
    return [key, link]
  })

  function mark() {
    for (const [key, link] of links) link.ariaCurrent = key === model.value ? "page" : null
  }

  model.on("value", mark)
  mark()
  el.append(list)
}
