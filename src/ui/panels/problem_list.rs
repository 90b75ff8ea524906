//! Copies or saves all problems of a file as text.

use yew::prelude::*;

use crate::ui::client::{App, outgoing, use_app};
use crate::ui::widgets::Button;
use crate::worker::protocol::{Source, WriteProblems, WrittenFile};

#[derive(PartialEq, Properties)]
pub struct ProblemListProps {
    pub source: Source,
}

/// The buttons that copy or save all problems of a file as text.
#[function_component]
pub fn ProblemListButtons(ProblemListProps { source }: &ProblemListProps) -> Html {
    let (app, to_copy, to_save) = (use_app(), source.clone(), source.clone());
    html! {
        <div class="actions">
            <Button label="Copy the problems" on_press={app.task(move |app, ()| copy_problems(app, to_copy.clone()))} />
            <Button
                label="Save the problems as text"
                on_press={app.task(move |app, ()| save_problems(app, to_save.clone()))}
            />
        </div>
    }
}

async fn save_problems(app: App, source: Source) {
    if let Some((WrittenFile { name }, file)) = app.request_file(WriteProblems(source)).await {
        outgoing::download(&name, &file);
    }
}

async fn copy_problems(app: App, source: Source) {
    let requester = app.clone();
    let list = async move { requester.request_file(WriteProblems(source)).await.map(|(_, file)| file) };
    outgoing::copy(&app, "The list of problems", list).await;
}
