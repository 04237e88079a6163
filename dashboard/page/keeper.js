// Keeps a visitor's work in their browser's IndexedDB, and gives it back to a new session.
//
// Each login has a database. In it, `works` has a record for each tab, and `parts` that tab's files.
// A tab knows its record by the id in its history's state, so a reload and Back find it again.

const CHUNK = 256 * 1024
const DAY = 24 * 3600 * 1000
const KEPT_DAYS = { own: 30, examples: 1 }
const ROLL_CALL = 300 // ms in which the open tabs say which records are theirs
const NOT_KEPT =
  "This browser could not keep your work: its storage is full or switched off. " +
  "Save a project before you leave the page."

const finished = (request) =>
  new Promise((resolve, reject) => {
    request.onsuccess = request.oncomplete = () => resolve(request.result)
    request.onerror = request.onabort = () => reject(request.error)
  })
const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms))
const partsOf = (id) => IDBKeyRange.bound([id], [id, []])
const newId = () => crypto.getRandomValues(new Uint32Array(4)).join("-")

// Reads or writes a value; a browser that refuses storage has none.
function note(storage, key, value) {
  try {
    if (value === null) window[storage].removeItem(key)
    else if (value !== undefined) window[storage].setItem(key, value)
    return window[storage].getItem(key)
  } catch {
    return null
  }
}

async function openDatabase(name) {
  const request = indexedDB.open(name, 1)
  request.onupgradeneeded = () => {
    request.result.createObjectStore("works", { keyPath: "id" })
    request.result.createObjectStore("parts")
  }
  return finished(request)
}

export function render({ model, el }) {
  const name = `irt-work ${location.pathname} ${model.owner}`
  const status = Object.assign(document.createElement("span"), { role: "status" })
  const afresh = link("Start afresh", () => model.send_msg({ action: "afresh" }))
  el.append(status, afresh, ...(model.logout ? [link("Log out", logOut)] : []))

  let database = null
  let id = newId()
  let work = null // the server's last word
  let state = "kept" // or "keeping", "failed" or "logged out"
  let stored = new Set() // the keys of the parts that the database has
  let arrived = new Map() // the parts that it has not, with how much of each has come
  const reopened = [] // the id of earlier work, which goes once this tab has kept it
  let answer = null
  let persistence = null
  let leaving = false // by this tab's own Log out

  function link(textContent, onclick) {
    return Object.assign(document.createElement("button"), { className: "link", textContent, onclick })
  }

  function show(now) {
    state = now
    const failed = state === "failed" && Boolean(work?.names)
    const text = !work?.names ? "" : failed ? "Not kept" : "Kept in this browser"
    if (status.textContent !== text) status.textContent = text
    el.dataset.state = state
    const warning = document.getElementById("unkept")
    if (warning.hidden === failed) Object.assign(warning, { textContent: NOT_KEPT, hidden: !failed })
  }

  // Without it a browser may clear the storage of its own accord, as Safari does after seven days.
  async function askForPersistence() {
    status.title = "The browser may clear it after 7 days without a visit. Save a project to keep it for good."
    if (await navigator.storage?.persist?.().catch(() => false))
      status.title = `The browser has agreed to keep it. It is deleted ${KEPT_DAYS.own} days after the last change.`
  }

  // From the server to the database.

  model.on("msg:custom", (message) => {
    if ("answer" in message) return answer?.(message.answer)
    if (state === "logged out") return
    if (message.failed) return show("failed")
    work = message.work ?? work
    for (const { key, offset, size, chunk } of message.chunks) {
      if (offset === 0) arrived.set(key, { bytes: new Uint8Array(size) })
      const part = arrived.get(key)
      part?.bytes.set(new Uint8Array(chunk), offset)
      if (part) part.whole = offset + chunk.byteLength === size
    }
    for (const key of arrived.keys()) if (!work.needs.includes(key)) arrived.delete(key)
    if (state !== "failed") show("keeping")
    if (work.needs.every((key) => stored.has(key) || arrived.get(key)?.whole)) keep(work)
    else if (message.chunks.length) model.send_msg({ action: "more" })
  })

  // One transaction, so that the record is never left with some of its parts.
  async function keep(kept) {
    const before = { stored, arrived }
    try {
      const transaction = database.transaction(["works", "parts"], "readwrite")
      const [works, parts] = ["works", "parts"].map((store) => transaction.objectStore(store))
      const done = finished(transaction)
      try {
        for (const key of stored) if (!kept.needs.includes(key)) parts.delete([id, key])
        for (const [key, { bytes }] of arrived) parts.put(bytes.buffer, [id, key])
        works.put({ ...kept, id, saved: Date.now() })
      } catch {
        transaction.abort()
      }
      stored = new Set(kept.needs)
      arrived = new Map()
      await done
      if (kept.names) note("sessionStorage", name, id)
      if (kept.names) persistence ??= askForPersistence()
      if (kept !== work) return
      show("kept")
      forget(reopened.splice(0))
    } catch {
      stored = new Set([...stored].filter((key) => !before.arrived.has(key)))
      arrived = new Map([...before.arrived, ...arrived])
      if (state !== "logged out") show("failed")
    }
  }

  // From the database to the server.

  function ask(message) {
    model.send_msg(message)
    return new Promise((resolve) => (answer = resolve))
  }

  const read = (store, key) => finished(database.transaction(store).objectStore(store).get(key))

  async function restore(record, view = "") {
    for (const key of record.needs) {
      const bytes = (await read("parts", [record.id, key])) ?? new ArrayBuffer(0)
      for (let offset = 0; offset === 0 || offset < bytes.byteLength; offset += CHUNK) {
        const chunk = bytes.slice(offset, offset + CHUNK)
        if (!(await ask({ action: "part", key, offset, chunk }))) return false
      }
    }
    return ask({ action: "restore", outline: record.outline, view })
  }

  function forget(ids) {
    if (!ids.length) return
    const transaction = database.transaction(["works", "parts"], "readwrite")
    for (const old of ids) {
      transaction.objectStore("works").delete(old)
      transaction.objectStore("parts").delete(partsOf(old))
    }
  }

  // A link shows what it names, and leaves the tab's work where Back and the plain address find it.
  function ownRecord(records) {
    const { query, view, work: named } = irt.arrival
    const last = records.find((record) => record.id === note("sessionStorage", name))
    const returning = named || !query || irt.arrival.resumed || query === note("sessionStorage", `${name} query`)
    const record = records.find((record) => record.id === named) ?? (returning ? last : undefined)
    return { record, view: record?.id === named ? view : "" }
  }

  async function begin() {
    let records = []
    try {
      database = await openDatabase(name)
      database.onversionchange = loggedOut
      database.onclose = () => show("failed")
      records = await finished(database.transaction("works").objectStore("works").getAll())
    } catch {
      database = null
    }
    if (model.logout) note("localStorage", "irt-login", name)
    const { record, view } = ownRecord(records)
    if (!record) irt.uncover()
    // Until the page has been drawn, Panel drops what the server changes.
    while (!window.Bokeh?.documents?.[0]?.is_idle) await pause(20)
    if (record) {
      const restored = model.started || (await restore(record, view).catch(() => false))
      // A duplicated tab starts from a copy, and work that was refused is not written over.
      if (restored && !irt.arrival.duplicated) [id, stored] = [record.id, new Set(record.needs)]
      if (restored && irt.arrival.duplicated) note("sessionStorage", name, id)
    }
    irt.claim(id)
    model.send_msg({ action: "keep", has: [...stored] })
    irt.uncover()
    await lookAtOthers(records.filter((other) => other.id !== id && other !== record), !record?.names)
  }

  // Work whose tab is closed: the oldest goes, and the latest is offered.
  async function lookAtOthers(others, offering) {
    const channel = new BroadcastChannel(name)
    const open = new Set()
    channel.onmessage = ({ data }) => (data === "?" ? channel.postMessage(id) : open.add(data))
    if (!others.length) return
    channel.postMessage("?")
    await pause(ROLL_CALL)
    const closed = others.filter((record) => !open.has(record.id)).sort((a, b) => b.saved - a.saved)
    const days = (record) => KEPT_DAYS[record.names ? "own" : "examples"]
    const expired = closed.filter((record) => Date.now() - record.saved > days(record) * DAY)
    forget(expired.map((record) => record.id))
    if (offering) offer(closed.filter((record) => record.names && !expired.includes(record)))
  }

  function offer([record, ...older]) {
    const box = document.getElementById("earlier")
    box.hidden = !record
    if (!record) return
    const when = new Date(record.saved).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" })
    box.querySelector("p").textContent = `This browser has your work of ${when}: ${record.names}.`
    const [reopen, discard, dismiss] = box.querySelectorAll("button")
    dismiss.onclick = () => (box.hidden = true)
    discard.onclick = () => [forget([record.id]), offer(older)]
    reopen.onclick = async () => {
      box.hidden = true
      const alone = !work?.names // otherwise the server asks first, and the visitor may decline
      if (!(await restore(record).catch(() => false)) || !alone) return
      reopened.push(record.id)
      if (state === "kept") forget(reopened.splice(0))
    }
  }

  // Leaving.

  function loggedOut() {
    show("logged out")
    database?.close()
    if (!leaving) location.replace(location.pathname)
  }

  async function logOut() {
    leaving = true
    loggedOut()
    try {
      const request = indexedDB.deleteDatabase(name)
      await Promise.race([finished(request), new Promise((resolve) => (request.onblocked = resolve))])
    } finally {
      location.assign(model.logout)
    }
  }

  addEventListener("beforeunload", (event) => {
    if (work?.names && (state === "failed" || state === "keeping")) event.preventDefault()
  })
  addEventListener("pagehide", () => {
    if (work?.names) note("sessionStorage", `${name} query`, location.search.slice(1))
  })

  begin().finally(irt.uncover)
}
