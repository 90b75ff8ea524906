//! Hooks that send a request to the worker and provide the response to a component.

use std::any::Any;
use std::rc::Rc;

use futures::future::abortable;
use hexdrop_core::printable::printable;
use wasm_bindgen_futures::spawn_local;
use yew::prelude::*;

use super::app::{use_app, use_model};
use super::connection::RequestError;
use crate::worker::protocol::{AnyRequest, AnyResponse, Request};

/// The state of the current request.
pub enum QueryState<T: ?Sized> {
    Current(Rc<T>),
    Pending,
    /// The request failed, for this reason.
    Failed(AttrValue),
}

impl<T: ?Sized> Clone for QueryState<T> {
    fn clone(&self) -> Self {
        match self {
            Self::Current(response) => Self::Current(response.clone()),
            Self::Pending => Self::Pending,
            Self::Failed(why) => Self::Failed(why.clone()),
        }
    }
}

/// The state of a component's current request, and the last successful response.
#[derive(Clone)]
pub struct Query<Q: Request> {
    pub state: QueryState<Q::Response>,
    last: Option<(Rc<AnyRequest>, Rc<Q::Response>)>,
}

/// Compares responses by identity, since a response can be large and never changes.
impl<Q: Request> PartialEq for Query<Q> {
    fn eq(&self, other: &Self) -> bool {
        self.last().map(Rc::as_ptr) == other.last().map(Rc::as_ptr)
            && self.is_pending() == other.is_pending()
            && self.failure() == other.failure()
    }
}

impl<Q: Request> Query<Q> {
    pub fn current(&self) -> Option<&Rc<Q::Response>> {
        if let QueryState::Current(response) = &self.state { Some(response) } else { None }
    }

    pub fn is_pending(&self) -> bool {
        matches!(self.state, QueryState::Pending)
    }

    pub fn failure(&self) -> Option<&AttrValue> {
        if let QueryState::Failed(why) = &self.state { Some(why) } else { None }
    }

    /// Returns the current response or, while that is pending, the previous response, so that the layout does not jump
    /// on each keystroke. Callers must show the result as stale while [`Self::is_pending`].
    pub fn current_or_stale(&self) -> Option<&Rc<Q::Response>> {
        self.last().filter(|_| self.failure().is_none())
    }

    /// Returns the latest response, however old. Use it only to choose controls; never display its contents.
    pub fn last(&self) -> Option<&Rc<Q::Response>> {
        self.last.as_ref().map(|(_, response)| response)
    }

    /// Whether the latest response was for a request that satisfies `test`.
    pub fn last_was_for(&self, test: impl FnOnce(&Q) -> bool) -> bool {
        self.last.as_ref().and_then(|(request, _)| Q::from_any(request)).is_some_and(test)
    }
}

/// A request and the number of the attempt on which it was sent.
type SentRequest = (Rc<AnyRequest>, u32);

/// A [`Query`] without its types.
struct UntypedQuery {
    state: QueryState<dyn Any>,
    last: Option<(Rc<AnyRequest>, Rc<dyn Any>)>,
}

/// Sends `request` whenever it changes. If `request` is `None`, the query stays pending.
#[hook]
pub fn use_query<Q>(request: Option<Q>) -> Query<Q>
where
    Q: Request,
{
    let unwrap = |response| Some(Rc::new(Q::response_from(response)?) as Rc<dyn Any>);
    let UntypedQuery { state, last } = use_untyped_query(request.map(Q::into_any), unwrap);
    let state = match state {
        QueryState::Current(response) => response.downcast().map_or(QueryState::Pending, QueryState::Current),
        QueryState::Pending => QueryState::Pending,
        QueryState::Failed(why) => QueryState::Failed(why),
    };
    Query { state, last: last.and_then(|(request, response)| Some((request, response.downcast().ok()?))) }
}

/// Does the work of [`use_query`]. It is not generic, so that all kinds of request share one copy of its code.
#[hook]
fn use_untyped_query(
    request: Option<AnyRequest>,
    unwrap: fn(AnyResponse) -> Option<Rc<dyn Any>>,
) -> UntypedQuery {
    let (app, attempt) = (use_app(), use_model().attempt);
    let sent: Option<SentRequest> = request.map(|request| (Rc::new(request), attempt));
    let settled = use_state(|| None::<(SentRequest, QueryState<dyn Any>)>);
    let last = use_mut_ref(|| None);

    let settle = settled.setter();
    use_effect_with(sent.clone(), move |sent| {
        let task = sent.clone().map(|sent| {
            let reply = app.worker.request_any(AnyRequest::clone(&sent.0));
            let (task, handle) = abortable(async move {
                let state = match reply.await {
                    Ok(reply) => unwrap(reply.response).map_or(QueryState::Pending, QueryState::Current),
                    Err(RequestError::Rejected(why)) => QueryState::Failed(printable(why.as_bytes()).into()),
                    Err(failure) => {
                        app.report(failure);
                        QueryState::Failed("This task was stopped.".into())
                    }
                };
                settle.set(Some((sent, state)));
            });
            spawn_local(async move { _ = task.await });
            handle
        });
        move || task.iter().for_each(|task| task.abort())
    });

    if let Some(((request, _), QueryState::Current(response))) = &*settled {
        last.replace(Some((request.clone(), response.clone())));
    }
    let state = match &*settled {
        Some((completed, state)) if Some(completed) == sent.as_ref() => state.clone(),
        _ => QueryState::Pending,
    };
    UntypedQuery { state, last: last.borrow().clone() }
}

/// Like [`use_query`], but if `request` is an error, nothing is sent and the query fails with that error.
#[hook]
pub fn use_checked_query<Q>(request: Result<Q, String>) -> Query<Q>
where
    Q: Request,
{
    let query = use_query(request.clone().ok());
    match request {
        Ok(_) => query,
        Err(why) => Query { state: QueryState::Failed(why.into()), ..query },
    }
}
