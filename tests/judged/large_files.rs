//! Files large enough that the command memory-maps the input, writes the output on a second thread, and
//! estimates the size of the remaining data.

use crate::bench::Bench;

/// Odd, so that the last page and the last record are short.
const SIZE: usize = (4 << 20) + 77;

fn bench() -> Bench {
    let bench = Bench::new();
    bench.random_image("in.s37", 1, &[(0, SIZE)]);
    bench
}

#[test]
fn a_large_binary_round_trips_through_each_bulk_format() {
    let bench = bench();
    for (id, flag) in [("intel", "-intel"), ("srec", ""), ("verilog", "-vmem"), ("ti-txt", "-ti-txt")] {
        bench.run(&format!("hexdrop convert run0 --from binary --to {id} -o ours"));
        bench.run(&format!("srec_cmp ours {flag} run0 -binary"));
        bench.run("hexdrop convert ours -o back.bin && cmp back.bin run0");
    }
    bench.run("xxd run0 dump && hexdrop convert dump --to binary -o - | cmp - run0");
}

#[test]
fn a_file_whose_record_length_changes_after_the_first_lines_is_read_correctly() {
    let bench = bench();
    let part = |range: &str, length: usize| {
        format!("srec_cat in.s37 -crop {range} -obs={length} -address-length=4 | grep ^S3")
    };
    for [first, second] in [[1, 250], [250, 1]] {
        let (first, second) = (part("0 0x20000", first), part("0x20000 0x80000", second));
        bench.run(&format!("({first}; {second}) > uneven.s37"));
        bench.run("hexdrop convert uneven.s37 -o out.bin && head -c 524288 run0 | cmp - out.bin");
    }
}

#[test]
fn records_in_random_order_are_read_correctly() {
    let bench = bench();
    bench.run("grep '^S[123]' in.s37 | shuf --random-source=run0 > shuffled.s37");
    bench.run("hexdrop convert shuffled.s37 -o out.bin && cmp out.bin run0");
}

#[test]
fn a_large_input_may_be_the_output_or_come_through_a_pipe() {
    let bench = bench();
    // A file with a second hard link is overwritten in place.
    bench.run("cp in.s37 both && ln both link && hexdrop convert both --to binary -o both && cmp both run0");
    bench.run("mkfifo pipe && { cat in.s37 > pipe & } && hexdrop convert pipe -o a.bin && cmp a.bin run0");
    bench.run("hexdrop convert /dev/stdin -o b.bin < in.s37 && cmp b.bin run0");
}
