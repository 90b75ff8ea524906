//! Tests of the labels of tabs.

use super::*;

#[test]
fn long_names_that_differ_anywhere_have_different_short_labels() {
    let name = "motor_controller_firmware_v1.4.2_release_build_für_linie.hex";
    for (index, _) in name.char_indices() {
        let mut page = Page::new();
        let mut other = name.to_owned();
        other.remove(index);
        other.insert(index, '#');
        page.open(&[name, &other], None);
        let [first, second] = [0, 1].map(|tab| page.state.short_label(&page.state.tabs[tab]));
        assert!(
            first != second && first.chars().count() <= 28 && first.starts_with("motor_c"),
            "{first} {second}"
        );
    }
}

#[test]
fn a_number_goes_before_the_whole_extension() {
    let mut page = Page::new();
    page.open(&["a.hex.gz", "a.hex.gz", "rom", "rom", "rom"], None);
    let labels: Vec<&str> = page.state.tabs.iter().map(|tab| &*tab.label).collect();
    assert_eq!(labels, ["a.hex.gz", "a (2).hex.gz", "rom", "rom (2)", "rom (3)"]);
}
