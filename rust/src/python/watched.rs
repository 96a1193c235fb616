//! Runs the core without the GIL, and turns its errors into the package's.

use std::sync::Mutex;

use pyo3::prelude::*;

use crate::error::{Error, Result};
use crate::watch::Watch;

pyo3::import_exception!(majrs.model.errors, MajrsError);
pyo3::import_exception!(majrs.model.errors, TooLargeError);

impl From<Error> for PyErr {
    fn from(error: Error) -> Self {
        match error {
            Error::TooLarge(message) => TooLargeError::new_err(message),
            other => MajrsError::new_err(other.to_string()),
        }
    }
}

/// Runs `work`. If it lasts, it is polled for signals and reports to `majrs.model.limits.poll`,
/// which draws progress and enforces time limits. Whatever either raises stops the work.
pub fn watched<T: Send>(
    py: Python<'_>,
    work: impl FnOnce(&Watch) -> Result<T> + Send,
) -> PyResult<T> {
    watched_on(py, None, work)
}

pub fn watched_on<T: Send>(
    py: Python<'_>,
    threads: Option<usize>,
    work: impl FnOnce(&Watch) -> Result<T> + Send,
) -> PyResult<T> {
    let raised = Mutex::new(None);
    let poll = |done: u64, total: u64| {
        let outcome = Python::attach(|py| {
            py.check_signals()?;
            py.import("majrs.model.limits")?.call_method1("poll", (done, total)).map(drop)
        });
        outcome
            .map_err(|error| *raised.lock().expect("nothing panics under this lock") = Some(error))
            .is_ok()
    };
    let result = py.detach(|| work(&Watch::new(&poll, threads)));
    match raised.into_inner().expect("nothing panics under this lock") {
        Some(error) => Err(error),
        None => Ok(result?),
    }
}
