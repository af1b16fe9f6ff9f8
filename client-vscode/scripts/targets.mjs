// The platforms that the extension is packaged for, by VS Code's names for them.
import { python, run } from "./run.mjs";

export const UNIVERSAL = "universal";
/** The platform that pip is asked for, to get each target's wasmtime. */
export const WHEEL_PLATFORMS = {
  "linux-x64": "manylinux2014_x86_64",
  "linux-arm64": "manylinux2014_aarch64",
  "alpine-x64": "musllinux_1_2_x86_64",
  "alpine-arm64": "musllinux_1_2_aarch64",
  "darwin-x64": "macosx_11_0_x86_64",
  "darwin-arm64": "macosx_11_0_arm64",
  "win32-x64": "win_amd64",
  "win32-arm64": "win_arm64",
};
export const TARGETS = [UNIVERSAL, ...Object.keys(WHEEL_PLATFORMS)];
export const NATIVE_FILE = /\.(so|pyd|dll|dylib)$/;

/** Python is asked, since the native code in bundled/ is its. A machine that is no target gets the universal package. */
export function hostTarget() {
  const script = "import platform, sys, sysconfig; print(sys.platform, platform.machine(), sys.maxsize > 2**32, sysconfig.get_config_var('HOST_GNU_TYPE'))";
  const [system, machine, is64Bit, triple] = run(python, ["-I", "-c", script]).toLowerCase().trim().split(" ");
  const processor = { x86_64: "x64", amd64: "x64", aarch64: "arm64", arm64: "arm64" }[machine];
  const target = `${triple.endsWith("musl") ? "alpine" : system}-${processor}`;
  return is64Bit === "true" && target in WHEEL_PLATFORMS ? target : UNIVERSAL;
}
