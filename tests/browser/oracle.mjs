// Equation 32 iterated, written from docs/model.md and sharing nothing with the product.
const LAYERS = { intermediate: [0.001, 0.15], global: [0.00004, 0.23] };

/** The gallery's built gates, by Weste and Harris's figures 9.4 and 9.10, for the edge that their lesson sizes. */
const BUILT = { "NOT(AB + C)": [2, 7 / 3], "nand2 lo": [1, 4 / 3], "inv hi": [5 / 6, 5 / 6] };

/** A line's R in kΩ, and its C. */
function line(wire, layers) {
  const own = layers?.[wire.layer];
  const perUm = own?.ohm_per_square ? [own.ohm_per_square / own.width_um / 1000, own.area_ff_per_um2 * own.width_um + 2 * own.fringe_ff_per_um] : LAYERS[wire.layer];
  return perUm ? perUm.map((each) => each * wire.length_um) : [(wire.r_ohm ?? 0) / 1000, wire.c_ff ?? 0];
}

/** The resistance on the way to the next gate, all of the wire's capacitance, and the wire's own Elmore delay. */
function wiring(wire, layers) {
  const pieces = wire.pieces ?? [{ ...wire, to: "next" }];
  const way = (name) => pieces.filter((piece) => piece.to === name).flatMap((piece) => [piece, ...way(piece.from)]);
  const shared = (name) => way(name).filter((piece) => way("next").includes(piece)).reduce((sum, piece) => sum + line(piece, layers)[0], 0);
  const capacitors = pieces.flatMap((piece) => [[piece.from, line(piece, layers)[1] / 2], [piece.to, line(piece, layers)[1] / 2 + (piece.load_ff ?? 0)]]);
  return [shared("next"), capacitors.reduce((sum, [, c]) => sum + c, 0), capacitors.reduce((sum, [at, c]) => sum + shared(at) * c, 0)];
}

function effort(gate) {
  if (gate === "source") return [1, 0];
  if (gate.function || gate.standard) return BUILT[gate.function ?? `${gate.standard} ${gate.skew}`];
  if (typeof gate !== "string") return [gate.g, gate.p];
  const n = Number(gate.match(/\d*$/)[0]);
  const known = { inv: [1, 1], nand: [(n + 2) / 3, n], nor: [(2 * n + 1) / 3, n], xor: [4, 4], mux: [2, 2 * n] };
  return known[gate.replace(/\d+$/, "")];
}

/** The delays of LE's sizes and of ULE's. A fitted technology is given in full. */
export function leastDelays({ technology, stages, load_ff: load }) {
  const presets = { textbook: {}, "ule-65nm": { r0_ohm: 8800, c0_ff: 0.74, min_size: 1 } };
  const { r0_ohm: r0Ohm = 1000, c0_ff: c0 = 1, p_inv: pInv = 1, min_size: minSize = 0, fit, layers } = presets[technology] ?? technology;
  const r0 = r0Ohm / 1000;
  const links = stages.map(({ gate, wire = {}, ...stage }) => {
    const measured = fit?.gates.find((entry) => entry.gate === gate);
    const [g, p] = measured ? [measured.g, measured.p / pInv] : effort(gate);
    const c = (measured?.cin ?? g) * c0;
    const [rw, cw, own] = wiring(wire, layers);
    const pin = stage.size ?? (stage.cin_ff && stage.cin_ff / c);
    const [least, most] = [pin ?? stage.min_size ?? minSize, pin ?? stage.max_size ?? Infinity];
    const [near, far, b] = [stage.near_load_ff ?? 0, stage.far_load_ff ?? 0, stage.branching ?? 1];
    return { c, r: gate === "source" ? 0 : (g * r0 * c0) / c, own, p: typeof gate === "string" ? p * pInv : p, rw, cw, near, far, b, least, most };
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
    links.reduce((sum, { r, p, near, rw, cw, own }, i) => sum + r0 * c0 * p + (r / x[i]) * (near + cw + end(links, x, i)) + own + rw * end(links, x, i), 0);
  return { le: delay(sized(links.map((link) => ({ ...link, rw: 0, cw: 0, near: 0, far: 0 })))), ule: delay(sized(links)) };
}
