//! The properties that the large parts of a tab share.

use std::rc::Rc;

use yew::prelude::*;

use crate::ui::client::Query;
use crate::ui::state::Tab;
use crate::worker::protocol::{OverviewOf, SummaryOf};

#[derive(PartialEq, Properties)]
pub struct TabProps {
    pub tab: Rc<Tab>,
    /// For a merge, this query never has a response.
    pub summary: Query<SummaryOf>,
    pub overview: Query<OverviewOf>,
}
