const CHUNK = 256 * 1024

export function render({ model, el }) {
  const zone = document.createElement("label")
  zone.className = "zone"
  zone.innerHTML = `<input type="file" multiple aria-describedby="hint">
    <b></b><small id="hint"></small><progress hidden></progress>`
  const [input, title, hint, progress] = zone.children
  function describe() {
    title.textContent = input.ariaLabel = model.label
    hint.textContent = model.hint
  }
  model.on(["label", "hint"], describe)
  describe()

  let answer
  model.on("msg:custom", (message) => answer?.(message))

  async function send(file) {
    let offset = 0
    do {
      const chunk = await file.slice(offset, offset + CHUNK).arrayBuffer()
      const answered = new Promise((resolve) => (answer = resolve))
      model.send_msg({ name: file.name, size: file.size, offset, chunk })
      if ((await answered) !== "more") return
      offset += CHUNK
      progress.value = offset / Math.max(file.size, 1)
      progress.hidden = false
    } while (offset < file.size)
  }

  let queue = Promise.resolve()
  function take(files) {
    for (const file of files) {
      queue = queue
        .then(() => send(file))
        .then(describe)
        .catch(() => (hint.textContent = `${file.name} could not be read. Is it a folder?`))
        .finally(() => (progress.hidden = true))
    }
  }

  input.addEventListener("change", () => {
    take([...input.files])
    input.value = "" // so that the same file can be chosen again
  })
  zone.addEventListener("dragover", () => zone.classList.add("over"))
  zone.addEventListener("dragleave", () => zone.classList.remove("over"))
  zone.addEventListener("drop", () => zone.classList.remove("over"))

  // The main upload also takes what is dropped anywhere else on the page.
  const target = model.css_classes.includes("main") ? window : zone
  target.addEventListener("drop", (event) => {
    if (!event.dataTransfer.files.length) return
    event.preventDefault()
    event.stopPropagation()
    take([...event.dataTransfer.files])
  })
  if (target === window) {
    window.addEventListener("dragover", (event) => event.preventDefault())
    window.addEventListener("irt-cells", (event) => take([new File([event.detail], "")]))
  }
  el.append(zone)
}
