/** A file's contents. A string is taken as UTF-8. */
export type Input = ArrayBuffer | ArrayBufferView | Blob | string;

export type FormatId =
  | "intel"
  | "srec"
  | "binary"
  | "elf"
  | "uf2"
  | "dfuse"
  | "universal-hex"
  | "ti-txt"
  | "ti-coff"
  | "verilog"
  | "mif"
  | "coe"
  | "lattice-mem"
  | "logisim"
  | "xilinx-bit"
  | "c-array"
  | "hex-list"
  | "hexdump"
  | "asm"
  | "basic"
  | "forth"
  | "vhdl"
  | "signetics"
  | "mos"
  | "tektronix"
  | "tektronix-extended"
  | "ascii-hex"
  | "wozmon"
  | "atmel-generic"
  | "emon52"
  | "fairchild"
  | "four-packed-code"
  | "inhx16"
  | "fastload"
  | "mips-flash"
  | "b-record"
  | "ohio-scientific"
  | "spasm"
  | "cosmac"
  | "spectrum"
  | "stag-ppx"
  | "ti-tagged"
  | "ti-tagged-16"
  | "wilson"
  | "dec-binary"
  | "formatted-binary"
  | "idt"
  | "aomf"
  | "stag-ppb"
  | "stewie"
  | "trs80"
  | "msbin";

export interface Range {
  address: number;
  length: number;
}

/** A change after which a damaged record's checksum matches. */
export interface Fix {
  kind: "confirmed" | "guess" | "recompute";
  description: string;
  before: string;
  after: string;
}

export interface Diagnostic {
  /** An error blocks export. */
  severity: "error" | "warning" | "note";
  code: string;
  /** Counted from 1. Null if it concerns no one line. */
  line: number | null;
  column: number | null;
  /** The first column after what it points to. */
  end_column: number | null;
  /** The byte that it points to in a file that is not text, counted from 0. */
  offset: number | null;
  message: string;
  found: string | null;
  expected: string | null;
  fixes: Fix[];
}

/** One of the images in a file. The option `part` takes its number or its name. */
export interface Part {
  /** Counted from 1. */
  number: number;
  name: string;
  /** Bytes of data; for a member of an archive, the size of its file. */
  size: number;
  /** Whether its data is among the report's segments. */
  read: boolean;
}

/** Something that is known of the firmware. Later releases may add kinds. */
export interface Finding {
  kind: "cortex-m" | "rp2040-boot" | "mcuboot" | "esp" | "avr" | "blank" | "repeated" | "byte-swapped" | "high-entropy";
  address: number;
  summary: string;
}

export interface Report {
  /** The file's name, in the element's `loaded` event. */
  file?: string;
  /** Null if it is unknown or undecided. */
  format: FormatId | null;
  /** Why it was taken for that format. */
  evidence: string;
  start: number | null;
  /** The header as text with control characters replaced, and its exact bytes in hex. */
  header: string | null;
  header_hex: string | null;
  /** Bytes of data. */
  size: number;
  segments: Range[];
  symbols: { name: string; value: number; module: string }[];
  /** Empty if the format knows of none. */
  parts: Part[];
  /** Empty while the file has errors. */
  findings: Finding[];
  /** Where a file without addresses belongs, if its vectors leave one answer. */
  likely_load_address: number | null;
  /** The addresses of damaged records that were not loaded, and of those loaded as they stand. */
  left_out: Range[];
  unchecked: Range[];
  counts: { errors: number; warnings: number; notes: number };
  /** The first 10,000. */
  diagnostics: Diagnostic[];
}

export interface InspectSettings {
  /** Read it as this format instead of detecting one. */
  from?: FormatId;
  /** Options by their names on the command line, such as `load-address` or `record-bytes`. */
  options?: Record<string, string | number | boolean | undefined>;
  /** Treat any warning as an error: `convert` rejects, and the report of `inspect` has an error. */
  strict?: boolean;
}

export interface ConvertSettings extends InspectSettings {
  /** The format to write. A recipe may give it instead. */
  to?: FormatId;
  /** Such as `crop 0..0x8000`. They follow the recipe's. */
  steps?: readonly string[];
  /** The text of a recipe file. */
  recipe?: string;
  /** Values for the variables that the steps name, such as `{ serial: 1042 }`. Give bytes as a string of hex digits. */
  variables?: Readonly<Record<string, string | number | bigint>>;
  /** Told of each warning and note, among them whatever was added or could not be carried. */
  onDiagnostic?: (diagnostic: Diagnostic) => void;
}

/** What `convert` rejects with, and `inspect` too if its settings are wrong. */
export interface HexdropError extends Error {
  diagnostics: Diagnostic[];
}

/** Reads and checks a file. What is wrong with it is in the report. */
export function inspect(input: Input, settings?: InspectSettings): Promise<Report>;

/** Reads a file, applies the steps and writes the result. Rejects with a {@link HexdropError}. */
export function convert(input: Input, settings: ConvertSettings): Promise<Uint8Array<ArrayBuffer>>;

/** The `detail` of the element's `exported` event. That of `loaded` is a {@link Report}. */
export interface Exported {
  name: string;
  format: FormatId;
  bytes: Uint8Array<ArrayBuffer>;
}

/** The attributes of `<hex-drop>`. */
export interface HexDropAttributes {
  /** URL of a file to open. */
  src?: string;
  from?: FormatId;
  to?: FormatId;
  /** Ids that the output menu is limited to, separated by spaces or commas. */
  formats?: string;
  /** Without it, the element is light or dark as the page around it is. */
  theme?: "light" | "dark";
  readonly?: boolean | "";
  compact?: boolean | "";
}

/** An interface of the DOM, where the project has its types. One for Node may not. */
type Dom<Name extends string> = typeof globalThis extends Record<Name, { prototype: infer Instance }> ? Instance : object;

type EventWith<Detail> = Omit<Dom<"CustomEvent">, "detail"> & { readonly detail: Detail };

/** The events of `<hex-drop>`. Both bubble. */
export interface HexDropEventMap {
  loaded: EventWith<Report>;
  exported: EventWith<Exported>;
}

type Listening = <Type extends keyof HexDropEventMap>(
  type: Type,
  listener: (this: HexDropElement, event: HexDropEventMap[Type]) => unknown,
  options?: boolean | object,
) => void;

export type HexDropElement = { addEventListener: Listening; removeEventListener: Listening } & Dom<"HTMLElement">;

declare global {
  interface HTMLElementTagNameMap {
    "hex-drop": HexDropElement;
  }
}

// Only what is marked above is exported.
export {};
