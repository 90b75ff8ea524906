//! Keeps a component supplied with the engine's answer to a request.

use std::rc::Rc;

use yew::prelude::*;

use super::client::{Reply, Ticket};
use super::store::App;
use crate::engine::protocol::{Request, Response};

/// The latest answer, and the request that it answers. It stays while a newer one is on its way.
#[derive(Clone, Default)]
pub struct Answer(Option<Rc<(Request, Response)>>);

impl PartialEq for Answer {
    fn eq(&self, other: &Self) -> bool {
        self.0.as_ref().map(Rc::as_ptr) == other.0.as_ref().map(Rc::as_ptr)
    }
}

impl Answer {
    pub fn response(&self) -> &Response {
        self.0.as_ref().map_or(&Response::Done, |known| &known.1)
    }

    pub fn request(&self) -> Option<&Request> {
        self.0.as_ref().map(|known| &known.0)
    }

    /// Why the engine would not answer, if it would not.
    pub fn refusal(&self) -> Html {
        match self.response() {
            Response::Refused(why) => super::remark::sentence("error", why),
            _ => Html::default(),
        }
    }
}

#[hook]
pub fn use_query(app: &App, request: Option<Request>) -> Answer {
    let (answer, app) = (use_state(Answer::default), app.clone());
    let (setter, attempt) = (answer.setter(), app.state().attempt);
    use_effect_with((request, attempt), move |(request, _)| {
        let ticket = Ticket::default();
        if let Some(request) = request.clone() {
            let client = app.client.clone();
            let asked = request.clone();
            let done = move |reply| match reply {
                Reply::Answer(response, _) => setter.set(Answer(Some(Rc::new((asked, response))))),
                Reply::Stopped(why) => app.update(&|state| state.stopped = Some(why)),
            };
            client.ask(request, Some(&ticket), Box::new(done));
        }
        move || drop(ticket)
    });
    (*answer).clone()
}
