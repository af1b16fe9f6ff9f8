// Reads from a file's header which targets can load it.
const ELF_PROCESSORS = { 0x3e: "x64", 0xb7: "arm64" };
const MACH_PROCESSORS = { 0x01000007: "x64", 0x0100000c: "arm64" };
const PE_PROCESSORS = { 0x8664: "x64", 0xaa64: "arm64" };

/** Undefined if `bytes` is not native code. */
export function targetsOfBinary(bytes) {
  if (bytes.length < 64) return undefined;
  const magic = bytes.readUInt32BE(0);
  if (magic === 0x7f454c46) return elfSystems(bytes).map((system) => name(system, ELF_PROCESSORS, bytes.readUInt16LE(18)));
  if (magic === 0xcffaedfe) return [name("darwin", MACH_PROCESSORS, bytes.readUInt32LE(4))];
  if (magic === 0xcafebabe) {
    // A Mach-O file for several processors, as python.org's Python builds them.
    const slice = (_, index) => name("darwin", MACH_PROCESSORS, bytes.readUInt32BE(8 + 20 * index));
    return Array.from({ length: bytes.readUInt32BE(4) }, slice);
  }
  const header = bytes.readUInt32LE(0x3c);
  if (bytes.toString("latin1", 0, 2) === "MZ" && bytes.toString("latin1", header, header + 4) === "PE\0\0") {
    return [name("win32", PE_PROCESSORS, bytes.readUInt16LE(header + 4))];
  }
  return undefined;
}

/** Only the C library that it names tells Alpine from other Linuxes. */
function elfSystems(bytes) {
  if (bytes.includes("\0libc.so.6\0")) return ["linux"];
  if (bytes.includes("\0libc.so\0") || bytes.includes("\0libc.musl-")) return ["alpine"];
  return ["linux", "alpine"];
}

function name(system, processors, code) {
  return `${system}-${processors[code] ?? "other"}`;
}
