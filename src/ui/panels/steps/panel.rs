//! The step lists of a tab: one for the whole image and, in a merge, one more for each file.

use std::rc::Rc;

use yew::prelude::*;

use super::list::StepSection;
use crate::ui::client::{Query, use_model};
use crate::ui::state::{StepList, Tab};
use crate::ui::widgets::Collapsible;
use crate::worker::protocol::OverviewOf;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub tab: Rc<Tab>,
    pub overview: Query<OverviewOf>,
}

fn title_with_count(title: &str, number: usize) -> String {
    if number == 0 { title.to_owned() } else { format!("{title} ({number})") }
}

#[function_component]
pub fn StepsPanel(Props { tab, overview }: &Props) -> Html {
    let state = use_model();
    let steps_in = |tab: &Tab, list| tab.setup().steps_in(list).count();
    let whole = steps_in(tab, StepList::Whole);
    let for_member =
        |member: &Rc<Tab>| steps_in(member, StepList::Whole) + steps_in(tab, StepList::Member(member.id));
    let before: usize = state.members(tab).map(for_member).sum();
    html! {
        <div class={classes!("steps-panel", (whole + before > 0).then_some("in-use"))}>
            <StepSection title={title_with_count("Steps", whole + before)} {tab} overview={overview.clone()}>
                if tab.is_merge() {
                    // Adding a step opens this section, so that no step is applied without being seen.
                    <Collapsible title={title_with_count("Steps before the merge", before)} open_trigger={before}>
                        for member in state.members(tab) {
                            <StepSection
                                key={member.id.0}
                                title={format!("For {}", state.short_label(member))}
                                {tab}
                                member={member.clone()}
                                overview={overview.clone()}
                            />
                        }
                    </Collapsible>
                }
                if whole > 0 && before > 0 {
                    <p class="stage">{"After the merge"}</p>
                }
                if whole + before == 0 {
                    <p class="no-steps muted">{"Steps move, fill or patch the data, or add a checksum or a serial number."}</p>
                }
            </StepSection>
        </div>
    }
}
