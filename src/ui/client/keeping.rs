//! Keeps the workspace in the browser's database, and restores it. `static/js/store.js` does the storing.

use hexdrop_core::number::first_few;
use js_sys::{Array, Uint8Array};
use wasm_bindgen::{JsCast, JsValue};
use web_sys::Blob;

use super::app::App;
use super::host::{Store, settled};
use super::jobs;
use crate::ui::state::{
    Action, JobChange, JobInputFile, Keeping, Notice, RecordError, Snapshot, StoredJob, Workspace,
};

const MAX_LISTED_NAMES: usize = 3;
const DAMAGED: &str = "The work that was kept on this computer is damaged, and cannot be restored.";
const NEWER: &str = "The work that was kept on this computer needs a newer Hexdrop.";

/// What the database holds.
enum Kept {
    SwitchedOff,
    Nothing,
    Work(Workspace, Vec<Blob>),
}

/// Returns the store, unless the host must not keep a workspace.
fn store(app: &App) -> Option<Store> {
    app.host.store().filter(|_| app.state().config.can_keep_work())
}

fn set(app: &App, keeping: Keeping) {
    app.dispatch(Action::SetKeeping(keeping));
}

async fn read(store: &Store) -> Result<Kept, String> {
    let found = settled(store.read_workspace()).await?;
    let Some(found) = found.dyn_ref::<Array>() else { return Ok(Kept::SwitchedOff) };
    if found.length() == 0 {
        return Ok(Kept::Nothing);
    }
    let record = found.shift().dyn_into::<Uint8Array>().or(Err(DAMAGED))?;
    let files: Vec<Blob> = found.iter().map_while(|file| file.dyn_into().ok()).collect();
    match Workspace::decode(&record.to_vec(), files.len()) {
        Ok(workspace) => Ok(Kept::Work(workspace, files)),
        Err(RecordError::Damaged) => Err(DAMAGED.to_owned()),
        Err(RecordError::Newer) => Err(NEWER.to_owned()),
    }
}

/// Finds out whether work is kept, and offers to restore it.
pub async fn start(app: App) {
    let Some(store) = store(&app) else { return };
    let keeping = match read(&store).await {
        Ok(Kept::SwitchedOff) => Keeping::Off,
        Ok(Kept::Nothing) => Keeping::On,
        Ok(Kept::Work(workspace, _)) => {
            Keeping::Found { names: first_few(workspace.names().into_iter(), MAX_LISTED_NAMES) }
        }
        Err(reason) => Keeping::Paused { reason },
    };
    set(&app, keeping);
}

/// Stores the workspace again whenever another tab has replaced or deleted it. That succeeds, or tells the user why not.
pub async fn watch_other_tabs(app: App) {
    let Some(store) = store(&app) else { return };
    while settled(store.changed_elsewhere()).await.is_ok() {
        if app.state().keeping == Keeping::On {
            save(app.clone(), app.state().snapshot()).await;
        }
    }
}

/// Offers to keep work, unless this browser has had the offer before.
pub fn offer_once(app: &App) {
    if store(app).is_some_and(|store| store.is_first_offer()) {
        set(app, Keeping::Offered);
    }
}

/// Starts to keep this tab's work, in place of whatever is stored.
pub async fn take_over(app: App) {
    let Some(store) = store(&app) else { return };
    match settled(store.take_over()).await {
        Ok(_) => set(&app, Keeping::On),
        Err(why) => {
            // Earlier work may still be stored, and must stay within reach of Forget.
            start(app.clone()).await;
            app.show_error(&format!(
                "Your work cannot be kept on this computer. {why} What is open is not affected."
            ));
        }
    }
}

pub async fn save(app: App, snapshot: Option<Snapshot>) {
    let Some(store) = store(&app) else { return };
    let record = snapshot.as_ref().map(|snapshot| snapshot.workspace.encode());
    let files = snapshot.iter().flat_map(|snapshot| &snapshot.files);
    let files: Array =
        files.map(|&id| Array::of2(&id.0.into(), &JsValue::from(app.worker.blob(id)))).collect();
    let saved = settled(store.write_workspace(record, &files)).await;
    if let (Err(why), Keeping::On) = (saved, &app.state().keeping) {
        set(&app, Keeping::Paused { reason: why });
    }
}

pub async fn forget(app: App) {
    let Some(store) = store(&app) else { return };
    set(&app, Keeping::Off);
    match settled(store.forget_workspace()).await {
        Ok(_) => {
            app.dispatch(Action::Notify(Notice::info("The kept work is deleted, and no more work is kept.")))
        }
        Err(why) => {
            set(&app, Keeping::Paused { reason: format!("The kept work could not be deleted. {why}") })
        }
    }
}

pub async fn restore(app: App) {
    let Some(store) = store(&app) else { return };
    if !app.load_catalog().await {
        return;
    }
    match read(&store).await {
        Ok(Kept::Work(workspace, _)) if workspace.job.is_some() && app.state().job.is_some() => {
            app.show_error("The kept work has a job, and only one job can be open. Close this job first.");
        }
        Ok(Kept::Work(mut workspace, blobs)) => {
            // Opening the job can fail, and the stored work must then stay for another attempt.
            if let Some(job) = workspace.job.take()
                && !restore_job(&app, job, &blobs).await
            {
                return;
            }
            let files =
                workspace.tab_files().map(|file| app.worker.add_file(blobs[file.index].clone())).collect();
            app.dispatch(Action::Restore(Box::new(workspace), files));
            take_over(app).await;
        }
        Ok(Kept::Nothing | Kept::SwitchedOff) => {
            app.show_error(
                "There is nothing to restore, because another tab has closed or deleted that work.",
            );
            start(app).await;
        }
        Err(reason) => set(&app, Keeping::Paused { reason }),
    }
}

async fn restore_job(app: &App, job: StoredJob, blobs: &[Blob]) -> bool {
    if !jobs::open(app, job.name, job.bytes).await {
        return false;
    }
    for (slot, file) in job.slots.into_iter().enumerate() {
        let Some(file) = file else { continue };
        let file = JobInputFile::new(app.worker.add_file(blobs[file.index].clone()), file.name);
        app.dispatch(Action::ChangeJob(JobChange::Place(file, slot)));
    }
    for (variable, text) in job.values.iter() {
        app.dispatch(Action::ChangeJob(JobChange::Type {
            variable: variable.to_owned(),
            text: text.to_owned(),
        }));
    }
    true
}
