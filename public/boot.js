// Starts the page. If it cannot start, or stops, says so and offers the user's work as files.
(() => {
  const STORED = "ule.design.";

  /** This tab's work first, then the stored designs, newest first. */
  function records() {
    const texts = [history.state];
    try {
      texts.push(...Object.keys(localStorage).filter((key) => key.startsWith(STORED)).map((key) => localStorage.getItem(key)));
    } catch {
      // Storage is blocked, and the tab's own state is all there is.
    }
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

  /** A release names the page's first part in `uleFirst`. It is of no use once the whole is in the offline cache. */
  window.uleBoot = async (script, wasm) => {
    if (!window.WebAssembly) return stop("This page needs WebAssembly, which is switched off in this browser. Switch it on, or use another browser.");
    try {
      const first = navigator.serviceWorker?.controller ? undefined : window.uleFirst;
      const response = fetch(first?.url ?? wasm);
      const { default: start, takeOver } = await import(new URL(script, location.href).href);
      let whole;
      if (first) window.uleFetchWhole = () => (whole = takeOver(wasm, first.changingFrom));
      await start({ module_or_path: response });
      // The first design may need it.
      await whole;
    } catch {
      return stop("The page could not be loaded. Check the connection, and try again.");
    }
    document.getElementById("boot").classList.remove("loading");
    if (window.uleOffline) navigator.serviceWorker?.register(window.uleOffline).catch(() => {});
  };
})();
