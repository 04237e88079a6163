export function render({ model, el }) {
  const ask = irt.files(model)
  const group = document.createElement("div")
  group.className = "buttons"

  function offer(textContent, copy) {
    const button = Object.assign(document.createElement("button"), { textContent })
    button.addEventListener("click", async () => {
      if (button.ariaBusy === "true") return
      button.ariaBusy = "true"
      await ask({}, copy)
      button.ariaBusy = "false"
    })
    group.append(button)
  }

  if (model.copy_label) offer(model.copy_label, true)
  offer(model.label, false)
  el.append(group)
}
