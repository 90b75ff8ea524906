//! Tests of cursor movement.

use super::*;

#[test]
fn the_cursor_skips_gaps_and_stays_in_rows_with_data() {
    let layout =
        MemoryViewLayout { columns: 16, extent: 0x104..0x1020, gaps: &[0x120..0x800, 0x810..0x1000] };
    for (at, motion, to) in [
        (0x11F, CursorMotion::Bytes(1), 0x800),
        (0x800, CursorMotion::Bytes(-1), 0x11F),
        (0x113, CursorMotion::Rows(2), 0x1003),
        (0x1003, CursorMotion::Rows(-2), 0x113),
        (0x113, CursorMotion::Rows(-20), 0x103),
        (0x113, CursorMotion::Rows(20), 0x1013),
        (0x100, CursorMotion::Bytes(-1), 0x100),
        (0x101F, CursorMotion::Bytes(1), 0x1020),
        (0x102F, CursorMotion::Bytes(1), 0x102F),
        (0x113, CursorMotion::RowEnd, 0x11F),
        (0x113, CursorMotion::First, 0x104),
        (0x113, CursorMotion::Last, 0x101F),
    ] {
        assert_eq!(MemoryEditor::default().moved(at, motion, false, &layout), to, "{at:#x} {motion:?}");
    }
    let full_layout = MemoryViewLayout { columns: 32, extent: 0..1 << 32, gaps: &[] };
    for (at, motion) in
        [(0, CursorMotion::Bytes(-1)), (3, CursorMotion::Rows(-1)), (0xFFFF_FFFF, CursorMotion::Bytes(1))]
    {
        assert_eq!(MemoryEditor::default().moved(at, motion, false, &full_layout), at);
    }
}
