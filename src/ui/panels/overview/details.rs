//! The details of an image and its container, in words.

use hexdrop_core::code::Code;
use hexdrop_core::number::grouped;
use yew::prelude::*;

use crate::worker::protocol::{FileFact, Overview, Summary};

/// `file` is `None` for a merge.
pub fn details(file: Option<&Summary>, overview: &Overview) -> Html {
    let mut facts: Vec<FileFact> = file.map(|file| file.facts.clone()).unwrap_or_default();
    let is_undecided = overview.diagnostics.iter().any(|staged| staged.diagnostic.is(Code::StartConflict));
    let start = match overview.start {
        _ if is_undecided => "Not chosen yet".to_owned(),
        Some(start) => start.to_string(),
        None => "None".to_owned(),
    };
    facts.push(FileFact::new("Start address", start));
    facts.extend(overview.header.as_ref().map(|header| FileFact::new("Header", format!("“{header}”"))));
    facts.extend((overview.symbols > 0).then(|| FileFact::new("Symbols", grouped(overview.symbols))));
    let evidence = file.map(|file| file.evidence.clone()).filter(|evidence| !evidence.is_empty());
    facts.extend(evidence.map(|evidence| FileFact::new("Format", evidence)));
    html! {
        <dl class="rows-table details">
            for fact in facts {
                <div><dt>{fact.label}</dt><dd>{fact.value}</dd></div>
            }
        </dl>
    }
}
