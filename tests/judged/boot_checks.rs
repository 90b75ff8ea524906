//! An image that would fail a boot loader's check gets a warning. The images come from imgtool and esptool.

use hexdrop::Severity;

use crate::bench::{Bench, assert_contains};
use crate::findings::{cached, cortex_m_program, esp_image, findings_in};
use crate::library::{inspect, json};

fn warnings(bytes: impl AsRef<[u8]>) -> String {
    let report = inspect(bytes);
    let warnings =
        report.diagnostics().iter().filter(|diagnostic| diagnostic.severity() == Severity::Warning);
    warnings.map(|diagnostic| format!("{}: {diagnostic}", diagnostic.code())).collect()
}

fn flipped(bytes: &[u8], at: usize) -> Vec<u8> {
    let mut changed = bytes.to_vec();
    changed[at] ^= 0x40;
    changed
}

#[test]
fn an_invalid_or_missing_mcuboot_hash_is_a_warning_unless_the_data_is_encrypted() {
    let (bench, imgtool) = (Bench::new(), cached("python/bin/imgtool"));
    let program = cortex_m_program(&bench, 0x0802_0200);
    let sign = format!("{imgtool} sign -v 1.0.0 -H 0x200 --pad-header -S 0x20000 --align 4");
    bench.run(&format!(
        "{imgtool} keygen -k key.pem -t ecdsa-p256 && {sign} app.bin plain.bin \
         && {sign} -E key.pem --clear app.bin clear.bin && {sign} -E key.pem app.bin secret.bin"
    ));
    assert_eq!(warnings(bench.read("secret.bin")), "");
    for name in ["plain.bin", "clear.bin"] {
        let image = bench.read(name);
        assert_contains(&findings_in(&image)[0], &["hash is valid"]);
        assert_eq!(warnings(&image), "");
        assert_contains(&warnings(flipped(&image, 0x900)), &["boot-check: ", "MCUboot image's hash"]);
    }

    let (image, trailer) = (bench.read("plain.bin"), 0x200 + program.len());
    let (magic, type_of_hash) = (trailer, trailer + 4);
    for damaged in [flipped(&image, magic), flipped(&image, type_of_hash), image[..trailer].to_vec()] {
        assert_contains(&warnings(damaged), &["boot-check: ", "missing or damaged"]);
    }
    bench.write("bad.bin", flipped(&image, 0x900));
    assert_contains(&bench.run("hexdrop info bad.bin"), &["warning[boot-check]", "1 warning"]);
    assert_eq!(json(&inspect(bench.read("bad.bin")))["counts"]["warnings"], 1);
    bench.exits(1, "hexdrop info --strict bad.bin");

    bench.random_image("boot", 1, &[(0x0800_0000, 256)]);
    assert_contains(
        &bench.run("hexdrop convert boot plain.bin -o all.hex"),
        &["--for 2 load-address=0x08020000"],
    );
    bench.run("hexdrop convert --strict boot plain.bin --for 2 'offset 0x08040000' -o all.hex");
}

#[test]
fn an_esp_warning_names_the_check_that_fails() {
    let bench = Bench::new();
    esp_image(&bench, "esp32", [0x3F40_0020, 0x4008_0000], "");
    let image = bench.read("app.bin");
    let checksum = image.len() - 33;
    assert_eq!(warnings(&image), "");
    assert_contains(&warnings(flipped(&image, 9)), &["boot-check: ", "ESP image's hash"]);
    assert_contains(&warnings(flipped(&image, 0x100)), &["ESP image's hash and checksum"]);

    // After the hash is recomputed, only the XOR checksum byte is invalid.
    let steps = format!(
        "--step 'replace \"v2.1.7\" with \"v2.1.8\"' --step 'checksum sha256 0..={checksum} at {}'",
        checksum + 1
    );
    let printed = bench.run(&format!("hexdrop convert app.bin {steps} -o out.bin"));
    assert_contains(&printed, &["breaks the ESP image's checksum"]);
    assert!(
        !printed.contains("image's hash") && !warnings(bench.read("out.bin")).contains("hash"),
        "{printed}"
    );
    assert_contains(&warnings(bench.read("out.bin")), &["ESP image's checksum"]);
}

#[test]
fn the_hash_of_an_esp8266_image_of_version_3_is_checked() {
    let bench = Bench::new();
    esp_image(&bench, "esp8266", [0x3FFE_8000, 0x4021_0010], "--version 3");
    let image = bench.read("app.bin");
    assert_contains(&findings_in(&image)[0], &["ESP8266 image", "hash is valid"]);
    assert_contains(&warnings(flipped(&image, image.len() - 1)), &["ESP image's hash"]);
}

#[test]
fn md5_sums_in_a_uf2_file_from_esptool_are_checked() {
    let (bench, esptool) = (Bench::new(), cached("python/bin/esptool"));
    bench.write("data.bin", [0x11; 2000]);
    bench.run(&format!("{esptool} --chip esp32s3 merge-bin --format uf2 -o app.uf2 0x10000 data.bin"));
    let file = bench.read("app.uf2");
    assert_eq!(warnings(&file), "");
    assert_contains(&warnings(flipped(&file, 512 + 40)), &["MD5 sum in 1 region"]);
}

#[test]
fn an_rp2_file_with_data_for_both_flash_and_ram_is_a_warning() {
    let bench = Bench::new();
    bench.random_image("in", 1, &[(0x1000_0000, 256), (0x2000_0000, 256)]);
    for family in ["RP2040", "RP2350_ARM_S"] {
        let convert = format!("hexdrop convert in --family {family} -o out.uf2");
        assert_contains(&bench.run(&convert), &["warning", "RAM"]);
        assert_contains(&warnings(bench.read("out.uf2")), &["RAM"]);
        bench.run(&format!("{convert} --strict --step 'crop 0x20000000+256'"));
    }
}
