//! Reads and writes the stored log of units. An element stores nothing, so its log lasts only while it is shown.

use js_sys::{Array, Date, Uint8Array};
use wasm_bindgen::JsCast;

use super::app::App;
use super::host::settled;
use super::outgoing::download;
use crate::ui::state::{Action, LogChange, RecordError, decode_units, encode_units};
use crate::worker::protocol::{LoggedUnit, WriteUnitLog};

const FILE_NAME: &str = "hexdrop-log.csv";

/// Reads the log again, because another tab may have added to it.
pub async fn load(app: &App) {
    let Some(store) = app.host.store() else { return };
    let records = match settled(store.read_log()).await {
        Ok(records) => records.unchecked_into::<Array>(),
        Err(why) => {
            return app.dispatch(Action::ChangeLog(LogChange::Unreadable(format!(
                "The log cannot be read. {why}"
            ))));
        }
    };
    let (mut units, mut problem) = (Vec::new(), None);
    for record in records {
        let bytes = record.dyn_into::<Uint8Array>().map(|bytes| bytes.to_vec()).unwrap_or_default();
        match decode_units(&bytes) {
            Ok(decoded) => units.extend(decoded),
            Err(RecordError::Newer) => problem = Some("Part of the log needs a newer Hexdrop.".to_owned()),
            Err(RecordError::Damaged) => problem = Some("Part of the log is damaged.".to_owned()),
        }
    }
    app.dispatch(Action::ChangeLog(LogChange::Loaded { units, problem }));
}

/// Logs the units of one download. A job without variables makes a release and not units, so it is not logged.
pub async fn add(app: &App, mut units: Vec<LoggedUnit>) {
    units.retain(|unit| !unit.values.is_empty());
    if units.is_empty() {
        return;
    }
    let time = local_time();
    units.iter_mut().for_each(|unit| unit.time.clone_from(&time));
    let mut is_stored = false;
    if let Some(store) = app.host.store() {
        match settled(store.add_to_log(encode_units(&units))).await {
            Ok(_) => is_stored = true,
            Err(why) => app.show_error(&format!(
                "This unit is not in the stored log. {why} Save the log before you close the page."
            )),
        }
    }
    app.dispatch(Action::ChangeLog(LogChange::Added { units, is_stored }));
}

pub async fn clear(app: App) {
    if let Some(store) = app.host.store()
        && let Err(why) = settled(store.clear_log()).await
    {
        return app.show_error(&format!("The log was not cleared. {why}"));
    }
    app.dispatch(Action::ChangeLog(LogChange::Cleared));
}

pub async fn save(app: App) {
    load(&app).await;
    if let Some(((), file)) = app.request_file(WriteUnitLog(app.state().unit_log.all.units().to_vec())).await
    {
        download(FILE_NAME, &file);
    }
}

fn local_time() -> String {
    let now = Date::new_0();
    let (year, month, day) = (now.get_full_year(), now.get_month() + 1, now.get_date());
    format!(
        "{year}-{month:02}-{day:02} {:02}:{:02}:{:02}",
        now.get_hours(),
        now.get_minutes(),
        now.get_seconds()
    )
}
