// Starts the page. If it cannot start, or stops, says so and offers the user's work as files.
(() => {
  const STORED = "ule.design.";

  /** The offline copy is fetched this much later, so that it does not hold up the first edit. */
  const OFFLINE_AFTER_MS = 2500;

  /** Storage may be blocked. */
  function fromStorage(read, otherwise) {
    try {
      return read(localStorage);
    } catch {
      return otherwise;
    }
  }

  const stored = (key) => fromStorage((storage) => storage.getItem(key), null);
  const storedKeys = () => fromStorage(Object.keys, []).filter((key) => key.startsWith(STORED));

  /** This tab's work first, then the stored designs, newest first. */
  function records() {
    const texts = [history.state, ...storedKeys().map(stored)];
    const parsed = texts.flatMap((text) => {
      try {
        return [JSON.parse(text)].filter((record) => record?.design);
      } catch {
        return [];
      }
    });
    return parsed.sort((a, b) => (b.saved_at ?? Number.MAX_VALUE) - (a.saved_at ?? Number.MAX_VALUE));
  }

  function stop(message) {
    const panel = document.getElementById("boot");
    if (panel.classList.contains("stopped")) return;
    panel.className = "stopped";
    panel.setAttribute("role", "alert");
    panel.querySelector("p").textContent = message;
    const files = new Map();
    for (const { design, circuit } of records()) {
      if (circuit) files.set(circuit.json, circuit.name);
      files.set(JSON.stringify(design, null, 1), design.name);
    }
    for (const [text, name] of files) {
      const link = panel.querySelector("ul").appendChild(document.createElement("li")).appendChild(document.createElement("a"));
      link.href = URL.createObjectURL(new Blob([text], { type: "application/json" }));
      link.download = `${name || "design"}.json`;
      link.textContent = `Download “${name || "Untitled"}”`;
    }
    // The design on screen may be what stops the page, so the way back does not open it.
    panel.querySelector("button").onclick = () => {
      history.replaceState(null, "", "#example=across-the-block");
      location.reload();
    };
  }

  window.uleCrashed = () => stop("The page has stopped because of a fault of ours. Your work is kept in this browser.");
  addEventListener("error", ({ error }) => window.WebAssembly && error instanceof WebAssembly.RuntimeError && window.uleCrashed());

  /** With no link and nothing stored, the page opens on its example. */
  const isFirstVisit = !location.hash && !/[?&]embed/.test(location.search) && history.state === null && storedKeys().length === 0;

  function showPoster() {
    const { content } = document.getElementById("poster");
    if (!content.hasChildNodes()) return;
    const theme = new URLSearchParams(location.search).get("theme") ?? stored("ule.theme");
    if (theme ? theme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches) document.documentElement.className = "dark";
    document.getElementById("boot").classList.remove("loading");
    document.body.append(content);
  }

  window.uleBoot = async (script, wasm) => {
    if (!window.WebAssembly) return stop("This page needs WebAssembly, which is switched off in this browser. Switch it on, or use another browser.");
    if (isFirstVisit) showPoster();
    try {
      const response = fetch(wasm);
      const { default: start } = await import(new URL(script, location.href).href);
      await start({ module_or_path: response });
    } catch {
      return stop("The page could not be loaded. Check the connection, and try again.");
    }
    document.getElementById("boot").classList.remove("loading");
    document.querySelector(".poster")?.remove();
    if (window.uleOffline) setTimeout(() => navigator.serviceWorker?.register(window.uleOffline).catch(() => {}), OFFLINE_AFTER_MS);
  };
})();
