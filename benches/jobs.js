// The jobs that are timed against another tool (the peer). All use the same 16 MiB of random data.

import { join } from "node:path";
import { file, folder, noise, run } from "../tests/support/tools.js";
import { MIB } from "./work.js";

/**
 * @typedef {object} Job
 * @property {string} name
 * @property {string} input
 * @property {{ to: import("../static/js/api.js").FormatId, steps?: string[] }} settings
 * @property {string} peer
 * @property {(output: string) => string[]} peerCommand
 * @property {string} outputFlag The `srec_cmp` flag for the output format.
 * @property {number} target The target speedup of the command over the peer.
 */

const PYTHON_CRC_SCRIPT = `import sys, zlib
data = open(sys.argv[1], "rb").read()
with open(sys.argv[2], "wb") as output:
    output.write(data)
    output.write(zlib.crc32(data).to_bytes(4, "little"))`;

/** Creates the inputs with other tools, and returns the jobs. @returns {Job[]} */
export function jobs() {
  const binary = file("data.bin", noise(16 * MIB));
  const [hex = "", verilog = "", dump = "", titxt = ""] = ["hex", "vmem", "xxd", "txt"].map((extension) => join(folder(), `data.${extension}`));
  run("objcopy", ["-I", "binary", "-O", "ihex", binary, hex]);
  run("objcopy", ["-I", "binary", "-O", "verilog", binary, verilog]);
  run("xxd", [binary, dump]);
  run("srec_cat", [binary, "-binary", "-o", titxt, "-ti-txt"]);
  // Run the interpreter directly, so that a version manager's wrapper script does not add to Python's time.
  const python = String(run("python3", ["-c", "import sys; print(sys.executable)"])).trim();

  const byObjcopy = (/** @type {string} */ input, /** @type {string} */ from, /** @type {string} */ to) => ({
    input,
    peer: "`objcopy`",
    peerCommand: (/** @type {string} */ output) => ["objcopy", "-I", from, "-O", to, input, output],
  });
  const bySrecCat = (/** @type {string} */ input, /** @type {string} */ flag) => ({
    input,
    peer: "`srec_cat`",
    peerCommand: (/** @type {string} */ output) => ["srec_cat", input, flag, "-o", output, "-binary"],
  });
  const toBinary = { settings: /** @type {const} */ ({ to: "binary" }), outputFlag: "-binary" };
  return [
    { name: "Intel HEX to S-records", ...byObjcopy(hex, "ihex", "srec"), settings: { to: "srec" }, outputFlag: "-motorola", target: 6 },
    { name: "Intel HEX to binary", ...byObjcopy(hex, "ihex", "binary"), ...toBinary, target: 7 },
    { name: "Binary to Intel HEX", ...byObjcopy(binary, "binary", "ihex"), settings: { to: "intel" }, outputFlag: "-intel", target: 2 },
    { name: "Binary to Verilog", ...byObjcopy(binary, "binary", "verilog"), settings: { to: "verilog" }, outputFlag: "-vmem", target: 2 },
    { name: "`xxd` dump to binary", input: dump, peer: "`xxd -r`", peerCommand: (output) => ["xxd", "-r", dump, output], ...toBinary, target: 3 },
    { name: "TI-TXT to binary", ...bySrecCat(titxt, "-ti-txt"), ...toBinary, target: 8 },
    { name: "Verilog to binary", ...bySrecCat(verilog, "-vmem"), ...toBinary, target: 8 },
    {
      name: "Store a CRC-32",
      input: binary,
      peer: "Python's zlib",
      peerCommand: (output) => [python, "-c", PYTHON_CRC_SCRIPT, binary, output],
      settings: { to: "binary", steps: ["checksum crc32 first..end at end le"] },
      outputFlag: "-binary",
      target: 1.5,
    },
  ];
}
