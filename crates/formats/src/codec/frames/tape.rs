//! What a tape has besides its records: blank stretches, and a label that is punched for people to read.

use hexdrop_core::diagnostic::Span;

/// Blank tape, rub-outs and the padding of a disk's last block.
const FILLER: [u8; 3] = [0, 0xFF, 0x1A];
/// Less filler than this may be a gap between records.
const SHORTEST_LEADER: usize = 32;
/// A label and the leader after it are no longer than this, which is ten metres of tape.
pub const LONGEST_LABEL: usize = 4 << 10;
/// A label has no more parts than this, with blank tape after each.
const MOST_LABELS: usize = 4;

/// The first offset from `at` on that is no filler.
pub fn after_filler(file: &[u8], at: usize) -> usize {
    at + file[at..].iter().take_while(|byte| FILLER.contains(byte)).count()
}

/// The stretches of filler that would be the leader, if what begins at `label` were a label.
pub fn leaders_after(file: &[u8], label: usize) -> Vec<Span> {
    let near = &file[..file.len().min(label + LONGEST_LABEL)];
    let (mut leaders, mut at) = (Vec::new(), label);
    while let Some(stretch) = near.get(at..at + SHORTEST_LEADER).filter(|_| leaders.len() < MOST_LABELS) {
        match stretch.iter().rposition(|byte| !FILLER.contains(byte)) {
            Some(last) => at += last + 1,
            None => {
                let end = after_filler(near, at);
                // What ends the file is its trailer.
                leaders.extend((end < file.len()).then_some(at..end));
                at = end;
            }
        }
    }
    leaders
}
