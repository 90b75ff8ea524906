//! The step lists of a tab: one for the whole image and, in a merge, one more for each file.

use std::rc::Rc;

use yew::prelude::*;

use super::list::StepSection;
use super::variables::Variables;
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
    let title = title_with_count(if tab.is_merge() { "After the merge" } else { "Steps" }, whole);
    html! {
        <div class={classes!("steps-panel", (tab.is_merge() || whole > 0).then_some("in-use"))}>
            if tab.is_merge() {
                // Adding a step opens this section, so that no step is applied without being seen.
                <Collapsible title={title_with_count("Steps before the merge", before)} open_trigger={before}>
                    for member in state.members(tab) {
                        <StepSection
                            key={member.id.0}
                            title={format!("For {}", member.label)}
                            {tab}
                            member={member.clone()}
                            overview={overview.clone()}
                        />
                    }
                </Collapsible>
            }
            <StepSection {title} {tab} overview={overview.clone()} />
            <Variables {tab} />
        </div>
    }
}
