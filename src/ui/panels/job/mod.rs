//! The operator's view of a job: its files, the values of one unit, the download and the log.

mod batch;
mod log;
mod output;
mod slots;
mod technician;
mod values;
mod view;

pub use view::JobView;
