//! Formats that are lists of numbers: the data and the diagnostics that each input gives.

use hexdrop::{Report, Settings};

use crate::library::{convert, errors, inspect, inspect_with, segments, warnings};

/// The data as `address:digits`, with a space between ranges.
fn data(report: &Report) -> String {
    let hex = |bytes: Vec<u8>| bytes.iter().map(|byte| format!("{byte:02x}")).collect::<String>();
    segments(report)
        .into_iter()
        .map(|(address, bytes)| format!("{address:x}:{}", hex(bytes)))
        .collect::<Vec<_>>()
        .join(" ")
}

fn coe(radix: u32, vector: &str) -> String {
    format!("memory_initialization_radix={radix};\nmemory_initialization_vector=\n{vector}")
}

#[test]
fn each_list_gives_its_bytes_and_warnings() {
    let lists: &[(&str, &str, &str, &[&str])] = &[
        ("coe", &coe(16, "1a, 2B\n; 99,\n3c"), "0:1a2b3c", &["no-end"]),
        ("coe", &coe(10, "-1, 127, -128;"), "0:ff7f80", &["assumed"]),
        ("coe", &coe(10, "-129, 256;"), "0:ff7f0100", &["assumed"]),
        ("coe", &coe(2, "101010101,\n000000001;"), "0:01550001", &[]),
        ("coe", &coe(16, "12;\n34;"), "0:1234", &["after-end"]),
        ("coe", &coe(16, "12; 34"), "0:12", &["commented-out"]),
        (
            "coe",
            "MEMORY_INITIALIZATION_RADIX = 16; MEMORY_INITIALIZATION_VECTOR = AB CD; done",
            "0:abcd",
            &[],
        ),
        ("coe", "radix=10;\ncoefficient_width=12;\ncoefdata=-1,5;", "0:0fff0005", &[]),
        ("verilog", "@0\n1 22 333\n@10 4", "0:000100220333 20:0004", &["assumed"]),
        ("verilog", "abc\n123\n00f\nfff\n", "0:0abc0123000f0fff", &[]),
        ("verilog", "@0 11223344 55667788\n@8 99aabbcc", "0:1122334455667788 20:99aabbcc", &["doubtful"]),
        (
            "lattice-mem",
            "#Format=AddrHex\n#Depth=256\n#Width=8\n#Data\nA0:03 F3\nB2 : 3B // x",
            "a0:03f3 b2:3b",
            &[],
        ),
        (
            "lattice-mem",
            "#Format=Bin\n#Depth=1\n#Width=9\n11011\n111111010",
            "0:001b01fa",
            &["address-range"],
        ),
        ("lattice-mem", "#Width=16\n#AddrRadix=3\n#DataRadix=0\n3B", "0:003b", &["assumed"]),
        ("logisim", "v2.0 raw\n# two\n2*1ff 0 a", "0:01ff01ff0000000a", &[]),
        ("logisim", "v3.0 hex bytes plain big-endian\n3f45a8\nc9", "0:3f45a8c9", &[]),
        ("logisim", "v3.0 hex bytes addressed little-endian\n10: 41424344  ABCD", "10:41424344", &[]),
        ("logisim", "v3.0 hex words addressed\n0x02 0x12 34  56", "2:1234", &["doubtful"]),
        ("wozmon", "]CALL -151\n*300.302\n0300- A9 00 60\n*310:1 2\n:3\n*300G", "300:a90060 310:010203", &[]),
        ("wozmon", "\\\n0280\n: A9 00 AA\n0290: 20 EF FF\nR", "280:a900aa 290:20efff", &[]),
        (
            "hexdump",
            "> mdw 0x08000000 2\n0x08000000: 20005000 08000131 \n",
            "8000000:0050002031010008",
            &["assumed"],
        ),
        ("hexdump", "0x20000000: 01 02 \n0x20000010: 03 \n", "20000000:0102 20000010:03", &["gap"]),
        ("hexdump", "0x1ffe <f(int, char)+2>:\t0x01\t0x02\tCannot access memory", "1ffe:0102", &["gap"]),
        ("hex-list", "[0x12, 0x34]", "0:1234", &[]),
        ("hex-list", "data = {\n  0x12, 0x34, // 0x99\n  0x56 };", "0:123456", &[]),
        ("hex-list", "$12,$AB ; two\n12h, 0FEh", "0:12ab12fe", &[]),
        ("hex-list", "0x12; 0x34; 0x56", "0:123456", &[]),
        ("hex-list", "Loads at 0x80\n0x12, 0x34, 0x56, 0x78, 0x9A", "0:123456789a", &["doubtful"]),
        ("hex-list", "buf  = b\"\\x12\\x34A\"\nbuf += b\"\\x56\\n\"", "0:123441560a", &[]),
        ("hex-list", "DEADBEEF", "0:deadbeef", &[]),
        ("hex-list", "0b00000001, 0b10000000", "0:0180", &[]),
        ("hex-list", "0x1, 0x2, 0x3, -0x4, 0x100", "0:000100020003fffc0100", &["assumed"]),
        ("hex-list", "0x1, 0x2, 0x3, 0x100", "0:0001000200030100", &["assumed"]),
        ("hex-list", "std::array<uint16_t, 2> a = {0x01, 0x02};", "0:00010002", &[]),
        ("hex-list", "const A: [u16; 2] = [0x01, 0x02];", "0:00010002", &[]),
        ("hex-list", "0x12, 0x34; 0x56, 0x78, 0xFO", "0:1234", &["commented-out"]),
        ("hex-list", "a = b'\\x01\\x02'\na += b'AB'\na += b'\\x03'", "0:0102414203", &[]),
        ("hex-list", "a = (\n b'AB'\n b'\\x01\\x02')", "0:41420102", &["doubtful"]),
        ("hex-list", "printf '\\x01\\x02\\x03' > 'a'", "0:010203", &["doubtful"]),
        ("hex-list", "b'\\x01\\x02' + b'\\x90' * 16", "0:010290", &["doubtful"]),
        (
            "coe",
            "memory_initialization_radix=10; radix 16 too\nmemory_initialization_vector=10;",
            "0:0a",
            &["assumed"],
        ),
        ("coe", &coe(16, "0x00,,0x02;"), "0:0002", &["doubtful"]),
        (
            "wozmon",
            "0300: A9 00 AA 20 EF FF start here\n0306: 4C 02 03",
            "300:a900aa20efff4c0203",
            &["doubtful"],
        ),
        ("wozmon", "0300: A9 00 AA\n0303: 20 EF FF print it", "300:a900aa20efff", &["doubtful"]),
        ("wozmon", "1000: 01 02 03\n*\n1100: 05 1000R", "1000:010203 1100:05", &["gap"]),
        ("c-array", "byte heart[] = {B00000, B01010};", "0:000a", &[]),
        ("c-array", "const uint16_t a[] {1, 2};", "0:00010002", &[]),
        ("c-array", "const char a[3] = \"AB\"\n\"\\x01\";", "0:414201", &[]),
        ("c-array", "char a[] = {1, // \\\n2,\n3};", "0:0103", &["commented-out"]),
        (
            "c-array",
            "#if A\n#define N 4\n#else\n#define N 2\n#endif\nchar a[N] = {1};",
            "0:01",
            &["doubtful"],
        ),
        ("c-array", "std::array<char, 1> a = {1};\nchar b[] = {2};", "0:02", &["left-out"]),
        ("c-array", "byte[] key = {1, 2};", "0:0102", &[]),
        ("c-array", "const int a[] = {1};", "0:00000001", &["assumed"]),
        ("c-array", "const pixel a[] PROGMEM = {0x0001, 0x0002};", "0:00010002", &["assumed"]),
        ("c-array", "uint8_t a[2 * N] = {1};", "0:01", &["doubtful"]),
        ("c-array", "uint8_t a[] = {1};\nfloat b[] = {1.5};", "0:01", &["left-out"]),
    ];
    let differs = |&(id, text, bytes, codes): &(&str, &str, &str, &[&str])| {
        let report = inspect(text);
        let found: Vec<&str> = warnings(&report).into_iter().map(|(code, _)| code).collect();
        let is_right =
            report.format() == Some(id) && !report.has_errors() && data(&report) == bytes && found == codes;
        (!is_right).then(|| format!("{text:?} gives {}: {report:?}", data(&report)))
    };
    assert_eq!(lists.iter().filter_map(differs).collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn damage_is_an_error_on_its_line() {
    let lists: &[(&str, &str, (&str, u32))] = &[
        ("coe", &coe(16, "12,\n3O,\n56;"), ("digit", 4)),
        ("coe", &coe(2, "01,\n12;"), ("digit", 4)),
        ("coe", &coe(16, "01, 02, 03,\n0405, 06;"), ("length", 4)),
        ("coe", "memory_initialization_vector=12,34;", ("syntax", 0)),
        ("lattice-mem", "#Format=Hex\n#Width=4\nF\n1F", ("length", 4)),
        ("lattice-mem", "#Format=Hex\n#Width=8\n12\n#Width=16", ("syntax", 4)),
        ("logisim", "v2.0 raw\n12 3x*34", ("digit", 2)),
        ("logisim", "v2.0 raw\n1O\n12", ("digit", 2)),
        ("lattice-mem", "#Format=Hex\n#Width=8\n1O\n12", ("digit", 3)),
        ("c-array", "char a[2][2][2] = {1, 2,\n{3}};", ("syntax", 2)),
        ("logisim", "v2.0 raw\n99999999999*0", ("limit", 2)),
        ("logisim", "v3.0 ascii big-endian\nabc", ("syntax", 1)),
        ("wozmon", "0300: A9 00 AA 20 EF FF\n0308: 4C O2\n0310: 01 02 03", ("digit", 2)),
        ("wozmon", "0300: A9 00 AA 20 EF FF\n4C 02", ("syntax", 2)),
        ("hexdump", "0x100: 0102 0304 0506\n0x106: 0708 090\n0x10a: 0b0c 0d0e", ("digit", 2)),
        ("hex-list", "0x01, 0x02, 0x03,\n0x0G, 0x05", ("digit", 2)),
        ("hex-list", "0x01,\n#if A\n0x02,\n#endif\n0x03", ("syntax", 2)),
        ("hex-list", "a = b'\\x01\\x02'\nb = b'\\x03\\x04'", ("syntax", 2)),
        ("coe", &coe(16, "00,01;\n02,O3,04;"), ("digit", 4)),
        ("hexdump", "0x1000:\t0x01\t0x02\n(gdb) 0x1002:\t0x03", ("syntax", 2)),
        ("hexdump", "0x1000:\t0x01\t0x02\n0x1002 <a>:  72  65", ("digit", 2)),
        ("hex-list", "a = [0x01, 0x02]\nb = [0x03]", ("syntax", 2)),
        ("hex-list", "\\x01\\x02\\x03\n\\x4\\x05", ("digit", 2)),
        ("c-array", "char a[] = {1, 2, 3, 4,\n1 << 2};", ("syntax", 2)),
        ("c-array", "char a[] = {1, 2, 3, 4,\n0x80>>1};", ("syntax", 2)),
        ("c-array", "char a[] = {1, 2, 3, 4,\nF(1, 2)};", ("syntax", 2)),
        ("c-array", "char a[] = {1, 2, 3, 4,\n[7] = 5};", ("syntax", 2)),
        ("c-array", "char a[] = {1, 2, 3, 4,\n5 6};", ("syntax", 2)),
        ("c-array", "char a[] = {0x01, 0x02, 0x03,\n#embed \"more\"\n};", ("syntax", 2)),
        ("c-array", "char a[] = {1,\n256};", ("length", 2)),
        ("c-array", "char a[1] = {1, 2\n};", ("syntax", 2)),
        ("c-array", "\nchar a[] = {1, 2,", ("syntax", 2)),
        ("c-array", "unsigned char a[] = {1, 2};\nunsigned int a_len = 3;", ("length", 2)),
        ("c-array", "char a[] = {1};\nchar b[] = {2};", ("part", 0)),
    ];
    let differs = |&(id, text, error): &(&str, &str, (&str, u32))| {
        let report = inspect(text);
        (report.format() != Some(id) || errors(&report) != [error]).then(|| format!("{text:?}: {report:?}"))
    };
    assert_eq!(lists.iter().filter_map(differs).collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn options_supply_what_a_list_does_not_specify() {
    for (text, option, value, bytes) in [
        ("@0 11223344\n@4 99aabbcc", "input-addresses", "bytes", "0:1122334499aabbcc"),
        ("v2.0 raw\n1 2", "input-word-bits", "24", "0:000001000002"),
        ("memory_initialization_vector=12,34;", "input-radix", "dec", "0:0c22"),
        ("char a[] = {1};\nchar b[] = {2};", "part", "b", "0:02"),
        ("0x100: 0102 0304", "input-byte-order", "big", "100:01020304"),
        ("1, 2, 255", "from", "hex-list", "0:0102ff"),
        ("0x01, 0x02", "load-address", "0x100", "100:0102"),
    ] {
        let report = inspect_with(text, option, value);
        assert_eq!((data(&report).as_str(), errors(&report)), (bytes, vec![]), "{text}");
    }
}

#[test]
fn a_table_or_source_code_is_not_mistaken_for_a_list() {
    for text in [
        "DB 12,34,56,78\nDB 11,22,33,44",
        "001, 020, 255, 128, 064",
        "0x00,0xAA,0xBB\n0x01,0xCC,0xDD\n0x02,0xEE,0xFF",
        "addr,value\n0x00,0x12\n0x04,0x34\n0x07,0x56",
    ] {
        assert_eq!(errors(&inspect(text)), [("unknown-format", 0)], "{text}");
    }
}

#[test]
fn a_header_after_a_long_comment_is_applied() {
    for (header, value, footer, size) in [
        (coe(2, "").as_str(), "10100101,\n", "", 1),
        ("const uint16_t a[] = {\n", "0xf5,\n", "};", 2),
        ("#Format=Hex\n#Width=24\n", "f5\n", "", 3),
        ("v2.0 raw\n", "2*f5\nf5\nf5\n", "", 4),
    ] {
        let text = [
            "// Forty characters of a long licence.\n".repeat(200),
            header.into(),
            value.repeat(20_000),
            footer.into(),
        ]
        .concat();
        assert_eq!(segments(&inspect(text))[0].1.len(), 20_000 * size, "{header}");
    }
}

#[test]
fn an_array_is_detected_after_a_long_list_disabled_by_if_0() {
    let rows = |count| "0x12, 0xf5, 0x3c, 0x80,\n".repeat(count);
    let text = format!("#if 0\n{}#endif\nconst uint16_t a[] = {{\n{}}};\n", rows(300), rows(5000));
    assert_eq!(inspect(text).format(), Some("c-array"));
}

#[test]
fn a_double_space_within_a_dump_row_is_not_mistaken_for_the_text_column() {
    let report = inspect("00000000: 34 35 34 36  45 46 47 48  4546EFGH\n");
    assert_eq!(data(&report), "0:3435343645464748");
}

#[test]
fn the_ti_txt_end_marker_is_detected_before_a_long_trailing_comment() {
    let list = format!("@00001000\n{}", "A5 5A 0F F0 12 34 56 78\n".repeat(20_000));
    let comments = "// Forty characters of a long licence.\n".repeat(200);
    assert_eq!(inspect(list.clone()).format(), Some("verilog"));
    assert_eq!(inspect(format!("{list}q\n{comments}")).format(), Some("ti-txt"));
}

#[test]
fn a_change_of_word_width_is_reported_and_truncation_is_rejected() {
    let mif = "WIDTH=24;\nDEPTH=1;\nCONTENT BEGIN\n0 : ABCDEF;\nEND;\n";
    let to_mif = || Settings::new().to("mif");
    let diagnostics = hexdrop::convert(mif.as_bytes(), &to_mif()).unwrap().diagnostics;
    assert!(
        diagnostics
            .iter()
            .any(|diagnostic| diagnostic.message()
                == "The input has words of 24 bits, but the output's have 8.")
    );
    assert!(convert(mif, to_mif().option("word-bits", "24")).contains("WIDTH = 24;"));
    let error = hexdrop::convert(mif.as_bytes(), &to_mif().option("word-bits", "23")).unwrap_err();
    assert!(error.to_string().contains("does not fit in 23 bits"), "{error}");
}

#[test]
fn wozmon_gowin_and_updatemem_styles_are_written_exactly() {
    let written = |id, option, value| {
        convert(
            ":04030000A9006001EF\n:00030001FC\n",
            Settings::new().to(id).option("line-end", "lf").option(option, value),
        )
    };
    assert_eq!(written("wozmon", "style", "apple-1"), "0300: A9 00 60 01\n0300R\n");
    assert_eq!(written("wozmon", "style", "apple-2"), "0300: A9 00 60 01\n0300G\n");
    assert_eq!(
        written("lattice-mem", "style", "gowin"),
        "#File_format=Hex\n#Address_depth=4\n#Data_width=8\nA9\n00\n60\n01\n"
    );
    let settings = Settings::new().to("verilog").option("word-bits", "32").option("addresses", "bytes");
    assert_eq!(convert(":04030000A9006001EF\n", settings), "@00000300\nA9006001\n");
}
