//! Keeps a component supplied with the engine's answer to a question.

use std::rc::Rc;

use futures::future::abortable;
use hexdrop_core::printable::printable;
use wasm_bindgen_futures::spawn_local;
use yew::prelude::*;

use super::app::{use_app, use_model};
use super::connection::Failure;
use crate::worker::protocol::Question;

/// Where the question that is being asked now stands.
#[derive(PartialEq)]
pub enum Answer<T> {
    Current(Rc<T>),
    Pending,
    /// There will be none, for this reason.
    Failed(AttrValue),
}

impl<T> Clone for Answer<T> {
    fn clone(&self) -> Self {
        match self {
            Self::Current(answer) => Self::Current(answer.clone()),
            Self::Pending => Self::Pending,
            Self::Failed(why) => Self::Failed(why.clone()),
        }
    }
}

#[derive(Clone, PartialEq)]
pub struct Query<Q: Question> {
    pub answer: Answer<Q::Answer>,
    last: Option<(Rc<Q>, Rc<Q::Answer>)>,
}

impl<Q: Question> Query<Q> {
    pub fn current(&self) -> Option<&Rc<Q::Answer>> {
        if let Answer::Current(answer) = &self.answer { Some(answer) } else { None }
    }

    pub fn is_pending(&self) -> bool {
        matches!(self.answer, Answer::Pending)
    }

    pub fn failure(&self) -> Option<&AttrValue> {
        if let Answer::Failed(why) = &self.answer { Some(why) } else { None }
    }

    /// The current answer or, only while that is on its way, the one before it, so that nothing
    /// jumps at each key. Whatever shows it must look stale while [`Self::is_pending`].
    pub fn current_or_stale(&self) -> Option<&Rc<Q::Answer>> {
        self.last().filter(|_| self.failure().is_none())
    }

    /// The latest answer, however old. It may decide which controls there are, but is never shown.
    pub fn last(&self) -> Option<&Rc<Q::Answer>> {
        self.last.as_ref().map(|(_, answer)| answer)
    }

    /// Whether the latest answer was to a question that passes `test`.
    pub fn last_was_for(&self, test: impl FnOnce(&Q) -> bool) -> bool {
        self.last.as_ref().is_some_and(|(question, _)| test(question))
    }
}

/// A question as it was asked on one attempt.
type Asked<Q> = (Rc<Q>, u32);

/// Asks `question` whenever it changes. Without one, the answer stays pending.
#[hook]
pub fn use_query<Q>(question: Option<Q>) -> Query<Q>
where
    Q: Question,
{
    let (app, attempt) = (use_app(), use_model().attempt);
    let asked: Option<Asked<Q>> = question.map(|question| (Rc::new(question), attempt));
    let settled = use_state(|| None::<(Asked<Q>, Answer<Q::Answer>)>);
    let last = use_mut_ref(|| None);

    let settle = settled.setter();
    use_effect_with(asked.clone(), move |asked| {
        let task = asked.clone().map(|asked| {
            let reply = app.engine.ask(Q::clone(&asked.0));
            let (task, handle) = abortable(async move {
                let answer = match reply.await {
                    Ok(reply) => Answer::Current(Rc::new(reply.answer)),
                    Err(Failure::Refused(why)) => Answer::Failed(printable(why.as_bytes()).into()),
                    Err(failure) => {
                        app.report(failure);
                        Answer::Failed("The work on this was stopped.".into())
                    }
                };
                settle.set(Some((asked, answer)));
            });
            spawn_local(async move { _ = task.await });
            handle
        });
        move || task.iter().for_each(|task| task.abort())
    });

    if let Some(((question, _), Answer::Current(answer))) = &*settled {
        last.replace(Some((question.clone(), answer.clone())));
    }
    let answer = match &*settled {
        Some((answered, answer)) if Some(answered) == asked.as_ref() => answer.clone(),
        _ => Answer::Pending,
    };
    Query { answer, last: last.borrow().clone() }
}

/// Like [`use_query`], where there may be a reason why the question cannot be asked.
/// The answer then fails with it.
#[hook]
pub fn use_checked_query<Q>(question: Result<Q, String>) -> Query<Q>
where
    Q: Question,
{
    let query = use_query(question.clone().ok());
    match question {
        Ok(_) => query,
        Err(why) => Query { answer: Answer::Failed(why.into()), ..query },
    }
}
