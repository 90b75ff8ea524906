//! Tests of the manual's generator, on small folders of pages.

use super::*;

const LISTED: &str =
    "# Manual\n\nIntroduction.\n\n## Pages\n\n- [Second](z.md)\n- [Vendor](formats/vendor.md)\n";

/// Renders a manual in which `formats/vendor.md` has the text `vendor`.
fn manual(contents: &str, vendor: &str, edition: Edition) -> Result<Manual> {
    let docs = tempfile::tempdir()?;
    fs::create_dir(docs.path().join("formats"))?;
    let files = [
        (CONTENTS, contents),
        ("formats/vendor.md", vendor),
        ("z.md", "# Z\n\n## A B?\n\n## A B?\n"),
        ("a.hex", "AB"),
    ];
    for (path, text) in files {
        fs::write(docs.path().join(path), text)?;
    }
    render(docs.path(), edition)
}

fn error(contents: &str, vendor: &str) -> String {
    format!("{:#}", manual(contents, vendor, Edition::Site).err().expect("the manual is refused"))
}

#[test]
fn pages_follow_the_table_of_contents_and_links_become_anchors_and_downloads() {
    let vendor = "# Vendor\n\n## TI-TXT (`ti-txt`)\n\n[Heading](../z.md#a-b-1) [File](../a.hex)\n";
    let Manual { articles, navigation, .. } = manual(LISTED, vendor, Edition::Site).unwrap();
    assert!(
        articles.find("<article id=\"z\">").unwrap()
            < articles.find("<article id=\"formats/vendor\">").unwrap()
    );
    for expected in [
        "<a href=\"#z/a-b-1\">Heading</a>",
        "<a download=\"a.hex\" href=\"data:application/octet-stream;base64,QUI=\">File</a>",
        "<span id=\"formats/ti-txt\"></span>TI-TXT",
    ] {
        assert!(articles.contains(expected), "{expected} is not in {articles}");
    }
    assert!(navigation.starts_with("<p class=\"caption\">Pages</p>"), "{navigation}");
}

#[test]
fn records_are_a_live_element_only_in_the_site() {
    let vendor = "# Vendor\n\n```records wilson\n<&\n```\n";
    let articles = |edition| manual(LISTED, vendor, edition).unwrap().articles;
    assert!(
        articles(Edition::Site)
            .contains("<hex-drop readonly from=\"wilson\"><pre>&lt;&amp;\n</pre></hex-drop>")
    );
    assert!(articles(Edition::SingleFile).contains("<pre tabindex=\"0\"><code>&lt;&amp;\n</code></pre>"));
}

#[test]
fn a_missing_target_and_an_unlisted_page_are_errors() {
    assert_eq!(error(LISTED, "[x](../z.md#c)"), "docs/formats/vendor.md links to z/c, which does not exist");
    assert_eq!(error(LISTED, "[x](z.md)"), "docs/formats/vendor.md links to formats/z, which does not exist");
    assert!(error(LISTED, "[x](b.hex)").contains("cannot read formats/b.hex"));
    assert!(error(LISTED, "![x](b.webp)").contains("b.webp is not a WebP file"));
    assert_eq!(
        error("## Pages\n\n- [Z](z.md)", "# Vendor"),
        "docs/README.md does not list docs/formats/vendor.md"
    );
}

#[test]
fn links_are_removed_but_code_that_looks_like_a_link_stays() {
    assert_eq!(without_links("See [the `report`](report.md#a). `a[0](b)`"), "See the `report`. `a[0](b)`");
}
