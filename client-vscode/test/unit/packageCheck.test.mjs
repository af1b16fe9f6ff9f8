import assert from "node:assert/strict";
import { it } from "node:test";
import { targetsOfBinary } from "../../scripts/binaries.mjs";
import { faultsOf } from "../../scripts/package-check.mjs";

const HOST = "linux-x64";
const LIBRARY = "extension/bundled/wasmtime/platform/_libwasmtime.so";
const LICENCE = "extension/bundled/wasmtime-51.0.0.dist-info/licenses/LICENSE";
const NOTICES = "extension/dist/third-party-notices.txt";
const MYPYC = "extension/bundled/efcore/machines/interface.cpython-311.so";

/** A file that has these bytes at these offsets. */
function header(parts) {
  const bytes = Buffer.alloc(256);
  for (const [offset, text] of Object.entries(parts)) bytes.write(text, Number(offset), "latin1");
  return bytes;
}

const BINARIES = {
  "linux-x64": header({ 0: "\x7fELF", 18: "\x3e", 100: "libc.so.6" }),
  "linux-arm64": header({ 0: "\x7fELF", 18: "\xb7", 100: "libc.so.6" }),
  "alpine-x64": header({ 0: "\x7fELF", 18: "\x3e", 100: "libc.so" }),
  "alpine-arm64": header({ 0: "\x7fELF", 18: "\xb7", 100: "libc.musl-aarch64.so.1" }),
  "darwin-x64": header({ 0: "\xcf\xfa\xed\xfe\x07\0\0\x01" }),
  "darwin-arm64": header({ 0: "\xcf\xfa\xed\xfe\x0c\0\0\x01" }),
  "win32-x64": header({ 0: "MZ", 60: "\x80", 128: "PE\0\0\x64\x86" }),
  "win32-arm64": header({ 0: "MZ", 60: "\x80", 128: "PE\0\0\x64\xaa" }),
};

/** The faults of a sound package after `changes`, in which null removes a file. */
function faults(target, changes = {}) {
  const mark = target === "universal" ? "" : `TargetPlatform="${target}"`;
  const wasmtime = mark ? { [LIBRARY]: BINARIES[target], [LICENCE]: "Apache", [NOTICES]: "wasmtime 51.0.0 (Python package)" } : {};
  const files = Object.entries({ "extension.vsixmanifest": `<Identity ${mark}/>`, ...wasmtime, ...changes });
  const kept = files.filter(([, content]) => content !== null).map(([file, content]) => [file, Buffer.from(content)]);
  return faultsOf(new Map(kept), target, HOST).join("\n");
}

it("accepts each target's library in its own package, and in no other", () => {
  for (const target of Object.keys(BINARIES)) {
    for (const [other, library] of Object.entries(BINARIES)) {
      assert.equal(faults(target, { [LIBRARY]: library }), other === target ? "" : `${LIBRARY} is for ${other}`);
    }
  }
});

it("reads a Mach-O file for two processors", () => {
  const fat = header({ 0: "\xca\xfe\xba\xbe\0\0\0\x02", 8: "\x01\0\0\x07", 28: "\x01\0\0\x0c" });
  assert.deepEqual(targetsOfBinary(fat), ["darwin-x64", "darwin-arm64"]);
});

it("allows mypyc's code only in the package of the machine that built it", () => {
  const withoutLibc = { [MYPYC]: header({ 0: "\x7fELF", 18: "\x3e" }) };
  assert.equal(faults(HOST, withoutLibc), "");
  assert.match(faults("alpine-x64", withoutLibc), /from another build/);
});

it("allows no native code in the universal package, whatever it is called", () => {
  assert.equal(faults("universal"), "");
  assert.match(faults("universal", { "extension/tool": BINARIES[HOST] }), /tool is for linux-x64/);
  assert.match(faults("universal", { "extension/a.pyd": "" }), /a\.pyd is for an unknown platform/);
  assert.match(faults("universal", { "extension/bundled/wasmtime/__init__.py": "" }), /part of wasmtime/);
});

it("wants the target in the manifest, and wasmtime with its licence and notice", () => {
  assert.equal(faults(HOST, { "extension.vsixmanifest": "<Identity/>" }), "it is marked universal");
  assert.match(faults(HOST, { [LIBRARY]: null }), /lacks wasmtime's library/);
  assert.match(faults(HOST, { [LICENCE]: null }), /lacks wasmtime's licence/);
  assert.match(faults(HOST, { [NOTICES]: "lark 1.3.1 (Python package)" }), /leave out wasmtime/);
});
