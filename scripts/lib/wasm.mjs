// Just enough of the WebAssembly binary format to follow references, and to rewrite a module's code and data.

export const SECTION = { custom: 0, exports: 7, code: 10, data: 11 };

export class Reader {
  constructor(bytes) {
    this.bytes = bytes;
    this.at = 0;
  }

  get isDone() {
    return this.at >= this.bytes.length;
  }

  byte() {
    return this.bytes[this.at++];
  }

  /** An unsigned LEB128 number. */
  number() {
    let value = 0;
    for (let scale = 1, byte = 0x80; byte & 0x80; scale *= 128) {
      byte = this.byte();
      value += (byte & 0x7f) * scale;
    }
    return value;
  }

  /** Bytes that follow their count. They share the module's memory, so writing to them changes it. */
  block() {
    const length = this.number();
    this.at += length;
    return this.bytes.subarray(this.at - length, this.at);
  }

  name() {
    return this.block().toString();
  }

  list(readOne) {
    return Array.from({ length: this.number() }, readOne);
  }
}

export function number(value) {
  return value < 0x80 ? Buffer.from([value]) : Buffer.concat([Buffer.from([(value & 0x7f) | 0x80]), number(value >>> 7)]);
}

export const block = (bytes) => Buffer.concat([number(bytes.length), bytes]);

export class Module {
  constructor(bytes) {
    this.header = bytes.subarray(0, 8);
    this.sections = [];
    for (const reader = new Reader(bytes.subarray(8)); !reader.isDone; ) {
      const [id, payload] = [reader.byte(), reader.block()];
      this.sections.push({ id, payload, name: id === SECTION.custom ? new Reader(payload).name() : undefined });
    }
    this.importedFunctions = WebAssembly.Module.imports(new WebAssembly.Module(bytes)).filter(({ kind }) => kind === "function").length;
  }

  /** By its id, or a custom one by its name. The reader starts past that name. */
  section(key) {
    const section = this.sections.find(({ id, name }) => (name ?? id) === key);
    if (!section) throw new Error(`the module has no section ${key}`);
    const reader = new Reader(section.payload);
    if (section.name) reader.name();
    return reader;
  }

  /** Each defined function's index, and its bytes with their start in the section. */
  functions() {
    const reader = this.section(SECTION.code);
    return reader.list((_, place) => {
      const bytes = reader.block();
      return { index: this.importedFunctions + place, bytes, start: reader.at - bytes.length };
    });
  }

  /** Each data segment's address in memory, and its bytes with their start in the section. */
  segments() {
    const reader = this.section(SECTION.data);
    return reader.list(() => {
      const [mode, opcode, address] = [reader.number(), reader.byte(), reader.number(), reader.byte()];
      if (mode !== 0 || opcode !== 0x41) throw new Error("a data segment has no fixed address");
      const bytes = reader.block();
      return { address, bytes, start: reader.at - bytes.length };
    });
  }

  /** A subsection of a custom section. */
  subsection(name, wanted) {
    const reader = this.section(name);
    // Only this one starts with a version.
    if (name === "linking") reader.number();
    while (!reader.isDone) {
      const [id, payload] = [reader.byte(), reader.block()];
      if (id === wanted) return new Reader(payload);
    }
    throw new Error(`the section ${name} has no part ${wanted}`);
  }

  /** By function index. */
  names() {
    const reader = this.subsection("name", 1);
    return new Map(reader.list(() => [reader.number(), reader.name()]));
  }

  exportedFunctions() {
    const reader = this.section(SECTION.exports);
    const all = reader.list(() => ({ name: reader.name(), kind: reader.byte(), index: reader.number() }));
    return all.filter(({ kind }) => kind === 0).map(({ index }) => index);
  }

  /** The linker's symbols. A function has its `index`, and data its `segment`, `offset` and `size`. */
  symbols() {
    const [FUNCTION, DATA, CUSTOM_SECTION, UNDEFINED, NAMED] = [0, 1, 3, 0x10, 0x40];
    const reader = this.subsection("linking", 8);
    return reader.list(() => {
      const [kind, flags] = [reader.byte(), reader.number()];
      if (kind === DATA) {
        reader.name();
        return flags & UNDEFINED ? {} : { segment: reader.number(), offset: reader.number(), size: reader.number() };
      }
      const index = reader.number();
      if (kind !== CUSTOM_SECTION && (!(flags & UNDEFINED) || flags & NAMED)) reader.name();
      return kind === FUNCTION ? { index } : {};
    });
  }

  /** Each place in a section that refers to a symbol, in order. */
  relocations(name) {
    const [TYPE_INDEX, WITH_ADDEND] = [6, [3, 4, 5, 8, 9, 11]];
    const reader = this.section(name);
    reader.number();
    const all = reader.list(() => {
      const relocation = { type: reader.byte(), at: reader.number(), symbol: reader.number() };
      if (WITH_ADDEND.includes(relocation.type)) reader.number();
      return relocation;
    });
    return all.filter(({ type }) => type !== TYPE_INDEX).sort((a, b) => a.at - b.at);
  }

  toBytes() {
    return Buffer.concat([this.header, ...this.sections.flatMap(({ id, payload }) => [Buffer.from([id]), block(payload)])]);
  }
}
