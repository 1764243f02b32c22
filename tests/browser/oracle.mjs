// Equation 32 iterated, written from docs/model.md and sharing nothing with the product.
const LAYERS = { intermediate: [0.001, 0.15], global: [0.00004, 0.23] };

function effort(gate) {
  if (typeof gate !== "string") return [gate.g, gate.p];
  const n = Number(gate.match(/\d*$/)[0]);
  const known = { inv: [1, 1], nand: [(n + 2) / 3, n], nor: [(2 * n + 1) / 3, n], xor: [4, 4], mux: [2, 2 * n] };
  return known[gate.replace(/\d+$/, "")];
}

/** The delays of LE's sizes and of ULE's. A fitted technology is given in full. */
export function leastDelays({ technology, stages, load_ff: load }) {
  const presets = { textbook: {}, "ule-65nm": { r0_ohm: 8800, c0_ff: 0.74, min_size: 1 } };
  const { r0_ohm: r0Ohm = 1000, c0_ff: c0 = 1, p_inv: pInv = 1, min_size: minSize = 0, fit } = presets[technology] ?? technology;
  const r0 = r0Ohm / 1000;
  const links = stages.map(({ gate, wire = {}, ...stage }) => {
    const measured = fit?.gates.find((entry) => entry.gate === gate);
    const [g, p] = measured ? [measured.g, measured.p / pInv] : effort(gate);
    const c = (measured?.cin ?? g) * c0;
    const [rw, cw] = wire.layer ? LAYERS[wire.layer].map((each) => each * wire.length_um) : [(wire.r_ohm ?? 0) / 1000, wire.c_ff ?? 0];
    const pin = stage.size ?? (stage.cin_ff && stage.cin_ff / c);
    const [least, most] = [pin ?? stage.min_size ?? minSize, pin ?? stage.max_size ?? Infinity];
    const [near, far, b] = [stage.near_load_ff ?? 0, stage.far_load_ff ?? 0, stage.branching ?? 1];
    return { c, r: (g * r0 * c0) / c, p: typeof gate === "string" ? p * pInv : p, rw, cw, near, far, b, least, most };
  });
  const end = (path, x, i) => path[i].far + path[i].b * (path[i + 1] ? path[i + 1].c * x[i + 1] : load);
  const sized = (path) => {
    const x = path.map((link) => Math.max(link.least, Math.min(link.most, 1)));
    for (let pass = 0; pass < 5000; pass++) {
      for (let i = 1; i < path.length; i++) {
        const [own, driver] = [path[i], path[i - 1]];
        const best = Math.sqrt((own.r * (own.near + own.cw + end(path, x, i))) / ((driver.r / x[i - 1] + driver.rw) * driver.b * own.c));
        x[i] = Math.max(own.least, Math.min(own.most, best));
      }
    }
    return x;
  };
  const delay = (x) =>
    links.reduce((sum, { r, p, near, rw, cw }, i) => sum + r0 * c0 * p + (r / x[i]) * (near + cw + end(links, x, i)) + rw * (cw / 2 + end(links, x, i)), 0);
  return { le: delay(sized(links.map((link) => ({ ...link, rw: 0, cw: 0, near: 0, far: 0 })))), ule: delay(sized(links)) };
}
