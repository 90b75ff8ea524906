//! Finds how a checksum was made, and turns that into a step.

use std::rc::Rc;

use hexdrop_core::address::{Addresses, hex_address, span_text};
use hexdrop_core::number::count;
use hexdrop_core::typed;
use yew::prelude::*;

use crate::ui::client::{Answer, use_app, use_model, use_query};
use crate::ui::state::{Edit, Tab};
use crate::ui::widgets::{Button, Field, Note, Remark, Select, Tone};
use crate::worker::protocol::{Choice, FindChecksum, Known, Matches};

/// The sizes that checksums commonly have. A selection of such a size is taken for the checksum itself.
const SIZES: [u64; 8] = [1, 2, 4, 8, 16, 20, 32, 64];

/// What the user knows of the checksum.
#[derive(Clone, Copy, Default, PartialEq)]
enum Knowledge {
    #[default]
    Last,
    Place,
    Value,
}

impl Knowledge {
    const ALL: [Self; 3] = [Self::Last, Self::Place, Self::Value];

    fn choice(self) -> Choice {
        match self {
            Self::Last => Choice::new("last", "It comes last"),
            Self::Place => Choice::new("place", "Where it is"),
            Self::Value => Choice::new("value", "Its value"),
        }
    }

    fn chosen(value: &str) -> Self {
        Self::ALL.into_iter().find(|knowledge| knowledge.choice().value == value).unwrap_or_default()
    }
}

#[derive(PartialEq, Properties)]
pub struct Props {
    pub tab: Rc<Tab>,
}

/// What the fields hold.
#[derive(Clone, Default, PartialEq)]
struct Form {
    knowledge: Knowledge,
    address: String,
    size: Option<usize>,
    value: String,
    range: String,
}

impl Form {
    /// One byte is where the user clicked, and says nothing of the size.
    fn take_selection(&mut self, selection: &Addresses) {
        match selection.end - selection.start {
            size if SIZES.contains(&size) => {
                self.knowledge = Knowledge::Place;
                self.address = hex_address(selection.start);
                self.size = (size > 1).then_some(size as usize);
            }
            _ => self.range = span_text(selection),
        }
    }

    fn known(&self) -> Result<Known, String> {
        match self.knowledge {
            Knowledge::Last => Ok(Known::Last { size: self.size }),
            Knowledge::Value => typed::checksum(&self.value).map(Known::Value),
            Knowledge::Place => {
                typed::address(&self.address).map(|address| Known::Place { address, size: self.size })
            }
        }
    }

    fn range(&self) -> Result<Option<Addresses>, String> {
        Some(self.range.trim()).filter(|text| !text.is_empty()).map(typed::range).transpose()
    }
}

#[function_component]
pub fn Finder(Props { tab }: &Props) -> Html {
    let (app, state) = (use_app(), use_model());
    let form = use_state_eq(Form::default);
    let changer = |change: fn(&mut Form, String)| {
        let form = form.clone();
        Callback::from(move |text| {
            let mut changed = Form::clone(&form);
            change(&mut changed, text);
            form.set(changed);
        })
    };
    use_effect_with(tab.viewing.selection(), {
        let form = form.clone();
        move |selection| {
            let mut changed = Form::clone(&form);
            selection.iter().for_each(|selection| changed.take_selection(selection));
            form.set(changed);
        }
    });

    let (work, known, range) = (state.sound_work(tab), form.known(), form.range());
    let question = match (&work, &known, &range) {
        (Ok(work), Ok(known), Ok(range)) => {
            Some(FindChecksum { work: work.clone(), known: known.clone(), range: range.clone() })
        }
        _ => None,
    };
    // A search is too slow to follow every key, and its results go as soon as anything changes.
    let asked = use_state_eq(|| None);
    let running = question.clone().filter(|question| asked.as_ref() == Some(question));
    let matches = use_query(running.clone());
    let find = question.map(|question| {
        let asked = asked.setter();
        Callback::from(move |()| asked.set(Some(question.clone())))
    });
    let onkeydown = {
        let find = find.clone();
        Callback::from(move |event: KeyboardEvent| {
            find.iter().filter(|_| event.key() == "Enter").for_each(|find| find.emit(()))
        })
    };

    let outcome = match (&work, &matches.answer) {
        (Err(faults), _) => {
            html! { <Remark tone={Tone::Error} text={format!("Nothing is searched yet. {faults}")} /> }
        }
        _ if running.is_none() => Html::default(),
        (_, Answer::Current(matches)) => {
            describe(matches, &app.edit(tab.id, |lines| Edit::InsertSteps { lines, before: None }))
        }
        (_, Answer::Pending) => html! { <p class="muted">{"Searching…"}</p> },
        (_, Answer::Failed(why)) => html! { <Remark tone={Tone::Error} text={why} /> },
    };
    let note = |text: &str, problem: Option<String>| {
        problem.filter(|_| !text.trim().is_empty()).map_or(Note::None, Note::Problem)
    };
    let sizes = SIZES.map(|size| Choice::new(size.to_string(), count(size, "byte")));
    html! {
        <div class="finder" tabindex="-1">
            <div class="form">
                <Select
                    label="What you know"
                    value={form.knowledge.choice().value}
                    choices={Knowledge::ALL.map(Knowledge::choice).to_vec()}
                    on_change={changer(|form, known| form.knowledge = Knowledge::chosen(&known))}
                />
                if form.knowledge == Knowledge::Value {
                    <Field
                        label="Checksum value"
                        kind="bits"
                        placeholder="In hex"
                        text={form.value.clone()}
                        note={note(&form.value, known.err())}
                        on_input={changer(|form, text| form.value = text)}
                        onkeydown={&onkeydown}
                    />
                } else if form.knowledge == Knowledge::Place {
                    <Field
                        label="Checksum address"
                        kind="address"
                        placeholder="In hex"
                        text={form.address.clone()}
                        note={note(&form.address, known.err())}
                        on_input={changer(|form, text| form.address = text)}
                        onkeydown={&onkeydown}
                    />
                }
                if form.knowledge != Knowledge::Value {
                    <Select
                        label="Its size"
                        value={form.size.map(|size| size.to_string()).unwrap_or_default()}
                        choices={[Choice::new("", "Unknown")].into_iter().chain(sizes).collect::<Vec<_>>()}
                        on_change={changer(|form, size| form.size = size.parse().ok())}
                    />
                }
                <Field
                    label="What it may cover"
                    kind="range"
                    placeholder="The likely ranges"
                    text={form.range.clone()}
                    note={note(&form.range, range.err())}
                    on_input={changer(|form, text| form.range = text)}
                    {onkeydown}
                />
                <Button label="Find it" on_press={find} />
            </div>
            <div class="matches" role="status" aria-label="Matches" tabindex="0">{outcome}</div>
        </div>
    }
}

fn describe(Matches { statement, found }: &Matches, add: &Callback<Vec<String>>) -> Html {
    html! {
        <>
            <p>{statement}</p>
            for (index, found) in found.iter().enumerate() {
                <Remark
                    key={index}
                    tone={if found.is_convincing { Tone::Good } else { Tone::Warning }}
                    text={format!("{}. {} {}", found.title, found.coverage, found.chance)}
                >
                    <div class="actions">
                        <Button
                            label="Add as a step"
                            on_press={let steps = found.steps.clone(); add.reform(move |()| steps.clone())}
                            is_one_off=true
                        />
                    </div>
                </Remark>
            }
        </>
    }
}
