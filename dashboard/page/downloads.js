export function render({ model, el }) {
  const group = document.createElement("div")
  group.className = "buttons"
  group.append(Object.assign(document.createElement("span"), { textContent: model.label }))

  const buttons = new Map()
  for (const option of model.options) {
    const button = document.createElement("button")
    button.textContent = option
    button.ariaLabel = `${model.label} ${option}`
    button.addEventListener("click", () => {
      button.ariaBusy = "true"
      model.send_msg(option)
    })
    buttons.set(option, button)
    group.append(button)
  }

  model.on("msg:custom", ({ option, name, content }) => {
    buttons.get(option).ariaBusy = "false"
    if (!name) return
    const href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }))
    Object.assign(document.createElement("a"), { href, download: name }).click()
    setTimeout(() => URL.revokeObjectURL(href), 60_000)
  })
  el.append(group)
}
