//! Finds the parts of a paper tape that are not records: blank tape, and a human-readable punched label.

use hexdrop_core::diagnostic::Span;

/// Blank tape, rub-outs (all holes punched) and the padding of a disk file's last block.
const FILLER: [u8; 3] = [0, 0xFF, 0x1A];
/// A shorter run of filler may be a gap between records.
const MIN_LEADER_LENGTH: usize = 32;
/// The maximum length of a label and the leader after it. This is ten metres of tape.
pub const MAX_LABEL_LENGTH: usize = 4 << 10;
/// The maximum number of parts in a label, each followed by blank tape.
const MAX_LABEL_PARTS: usize = 4;

/// Returns the first offset at or after `at` that is not filler.
pub fn after_filler(file: &[u8], at: usize) -> usize {
    at + file[at..].iter().take_while(|byte| FILLER.contains(byte)).count()
}

/// Returns the runs of filler that could be the leader, assuming that a label begins at `label`.
pub fn leaders_after(file: &[u8], label: usize) -> Vec<Span> {
    let near = &file[..file.len().min(label + MAX_LABEL_LENGTH)];
    let (mut leaders, mut at) = (Vec::new(), label);
    while let Some(window) = near.get(at..at + MIN_LEADER_LENGTH).filter(|_| leaders.len() < MAX_LABEL_PARTS)
    {
        match window.iter().rposition(|byte| !FILLER.contains(byte)) {
            Some(last) => at += last + 1,
            None => {
                let end = after_filler(near, at);
                // Filler at the end of the file is the trailer, not a leader.
                leaders.extend((end < file.len()).then_some(at..end));
                at = end;
            }
        }
    }
    leaders
}
