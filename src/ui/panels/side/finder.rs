//! Finds how a stored checksum was computed, and offers steps that recompute it.

use std::rc::Rc;

use hexdrop_core::address::{AddressRange, hex_address, inclusive_range_text};
use hexdrop_core::number::count;
use hexdrop_core::typed;
use yew::prelude::*;

use crate::ui::client::{QueryState, use_app, use_model, use_query};
use crate::ui::state::{Action, Edit, FoundChecksum, Tab, ViewChange};
use crate::ui::widgets::{Button, Field, FieldNote, Message, Select, Tone};
use crate::worker::protocol::{Choice, Confidence, FindChecksum, KnownChecksum, Matches};

/// Common checksum sizes. A selection of one of these sizes is assumed to be the checksum itself.
const SIZES: [u64; 8] = [1, 2, 4, 8, 16, 20, 32, 64];

/// How the user identifies the checksum: as the last bytes, by its address, or by its value.
#[derive(Clone, Copy, Default, PartialEq)]
enum LocateBy {
    #[default]
    Last,
    Address,
    Value,
}

impl LocateBy {
    const ALL: [Self; 3] = [Self::Last, Self::Address, Self::Value];

    fn choice(self) -> Choice {
        match self {
            Self::Last => Choice::new("last", "It is at the end"),
            Self::Address => Choice::new("place", "Its address"),
            Self::Value => Choice::new("value", "Its value"),
        }
    }

    fn from_value(value: &str) -> Self {
        Self::ALL.into_iter().find(|locate_by| locate_by.choice().value == value).unwrap_or_default()
    }
}

#[derive(PartialEq, Properties)]
pub struct Props {
    pub tab: Rc<Tab>,
}

/// The contents of the form's fields.
#[derive(Clone, Default, PartialEq)]
struct Form {
    locate_by: LocateBy,
    address: String,
    size: Option<usize>,
    value: String,
    range: String,
}

impl Form {
    /// Fills in the form from the selection. A single selected byte is only a click, so it does not set the size.
    fn take_selection(&mut self, selection: &AddressRange) {
        match selection.end - selection.start {
            size if SIZES.contains(&size) => {
                self.locate_by = LocateBy::Address;
                self.address = hex_address(selection.start);
                self.size = (size > 1).then_some(size as usize);
            }
            _ => self.range = inclusive_range_text(selection),
        }
    }

    fn known(&self) -> Result<KnownChecksum, String> {
        match self.locate_by {
            LocateBy::Last => Ok(KnownChecksum::Last { size: self.size }),
            LocateBy::Value => typed::checksum(&self.value).map(KnownChecksum::Value),
            LocateBy::Address => typed::address(&self.address)
                .map(|address| KnownChecksum::StoredAt { address, size: self.size }),
        }
    }

    fn range(&self) -> Result<Option<AddressRange>, String> {
        Some(self.range.trim()).filter(|text| !text.is_empty()).map(typed::range).transpose()
    }
}

#[function_component]
pub fn ChecksumFinder(Props { tab }: &Props) -> Html {
    let (app, state) = (use_app(), use_model());
    let form = use_state_eq(Form::default);
    let form_updater = |change: fn(&mut Form, String)| {
        let form = form.clone();
        Callback::from(move |text| {
            let mut changed = Form::clone(&form);
            change(&mut changed, text);
            form.set(changed);
        })
    };
    // The stored checksum belongs to the data as it was before the user changed it.
    let job = state.valid_job(tab).map(|_| state.unedited_job(tab));
    let is_edited = job.as_ref().is_ok_and(|job| *job != state.job(tab));
    // A search is too slow to run after every key, so it runs on demand. Any change clears its results.
    let submitted = use_state_eq(|| None);
    // Once the user has searched or typed, the cursor marks the bytes to change, and not the checksum.
    let follows_cursor = !is_edited && submitted.is_none();
    use_effect_with(tab.view_state.selection(), {
        let form = form.clone();
        move |selection| {
            let Some(selection) = selection else { return };
            if follows_cursor || selection.end - selection.start > 1 {
                let mut changed = Form::clone(&form);
                changed.take_selection(selection);
                form.set(changed);
            }
        }
    });

    let (known, range) = (form.known(), form.range());
    let request = match (&job, &known, &range) {
        (Ok(job), Ok(known), Ok(range)) => {
            Some(FindChecksum { job: job.clone(), known: known.clone(), range: range.clone() })
        }
        _ => None,
    };
    let running = request.clone().filter(|request| submitted.as_ref() == Some(request));
    let matches = use_query(running.clone());
    // Remember a stored checksum, so that the output can warn when an edit makes it invalid.
    let stored = running.as_ref().filter(|_| form.locate_by != LocateBy::Value).and_then(|request| {
        let best = matches.current()?.found.first().filter(|best| best.confidence != Confidence::Doubtful)?;
        Some(Rc::new(FoundChecksum { job: request.job.clone(), steps: best.steps.clone() }))
    });
    use_effect_with(stored, {
        let (app, id) = (app.clone(), tab.id);
        move |stored| {
            if let Some(stored) = stored {
                app.dispatch(Action::ChangeView(id, ViewChange::RememberChecksum(stored.clone())));
            }
        }
    });
    let find = request.map(|request| {
        let submitted = submitted.setter();
        Callback::from(move |()| submitted.set(Some(request.clone())))
    });
    let onkeydown = {
        let find = find.clone();
        Callback::from(move |event: KeyboardEvent| {
            find.iter().filter(|_| event.key() == "Enter").for_each(|find| find.emit(()))
        })
    };

    let outcome = match (&job, &matches.state) {
        (Err(errors), _) => {
            html! { <Message tone={Tone::Error} text={format!("The search cannot start yet. {errors}")} /> }
        }
        _ if running.is_none() => Html::default(),
        (_, QueryState::Current(matches)) => {
            describe(matches, &app.edit(tab.id, |lines| Edit::InsertSteps { lines, before: None }))
        }
        (_, QueryState::Pending) => html! { <p class="muted">{"Searching…"}</p> },
        (_, QueryState::Failed(reason)) => html! { <Message tone={Tone::Error} text={reason} /> },
    };
    let note = |text: &str, problem: Option<String>| {
        problem.filter(|_| !text.trim().is_empty()).map_or(FieldNote::None, FieldNote::Problem)
    };
    let sizes = SIZES.map(|size| Choice::new(size.to_string(), count(size, "byte")));
    html! {
        <div class="finder" tabindex="-1">
            <div class="form">
                <Select
                    label="What you know"
                    value={form.locate_by.choice().value}
                    choices={LocateBy::ALL.map(LocateBy::choice).to_vec()}
                    on_change={form_updater(|form, known| form.locate_by = LocateBy::from_value(&known))}
                />
                if form.locate_by == LocateBy::Value {
                    <Field
                        label="Checksum value"
                        kind="bits"
                        placeholder="In hex"
                        text={form.value.clone()}
                        note={note(&form.value, known.err())}
                        on_input={form_updater(|form, text| form.value = text)}
                        onkeydown={&onkeydown}
                    />
                } else if form.locate_by == LocateBy::Address {
                    <Field
                        label="Checksum address"
                        kind="address"
                        placeholder="In hex"
                        text={form.address.clone()}
                        note={note(&form.address, known.err())}
                        on_input={form_updater(|form, text| form.address = text)}
                        onkeydown={&onkeydown}
                    />
                }
                if form.locate_by != LocateBy::Value {
                    <Select
                        label="Checksum size"
                        value={form.size.map(|size| size.to_string()).unwrap_or_default()}
                        choices={[Choice::new("", "Unknown")].into_iter().chain(sizes).collect::<Vec<_>>()}
                        on_change={form_updater(|form, size| form.size = size.parse().ok())}
                    />
                }
                <Field
                    label="Range to try"
                    kind="range"
                    placeholder="The likely ranges"
                    text={form.range.clone()}
                    note={note(&form.range, range.err())}
                    on_input={form_updater(|form, text| form.range = text)}
                    {onkeydown}
                />
                <Button
                    label="Find it"
                    tooltip={find.is_none().then_some("Complete the fields first")}
                    on_press={find}
                />
            </div>
            if is_edited {
                <p class="muted">{"The search uses the original bytes, without your changes."}</p>
            }
            <div class="matches" role="status" aria-label="Matches" tabindex="0">{outcome}</div>
        </div>
    }
}

fn heading(confidence: Confidence) -> &'static str {
    match confidence {
        Confidence::Convincing => "Found",
        Confidence::Likely => "Likely",
        Confidence::Doubtful => "May be chance",
    }
}

fn describe(Matches { statement, found }: &Matches, add: &Callback<Vec<String>>) -> Html {
    html! {
        <>
            <p>{statement}</p>
            for (index, found) in found.iter().enumerate() {
                <Message
                    key={index}
                    tone={if found.confidence == Confidence::Doubtful { Tone::Note } else { Tone::Success }}
                    text={format!("{}: {}. {}", heading(found.confidence), found.title, found.coverage)}
                >
                    <p class="muted">{&found.chance}</p>
                    <div class="actions">
                        <Button
                            label="Add as a step"
                            on_press={let steps = found.steps.clone(); add.reform(move |()| steps.clone())}
                            disappears_on_press=true
                        />
                        <span class="muted">{"Without it, a change makes the checksum invalid."}</span>
                    </div>
                </Message>
            }
        </>
    }
}
