//! The extension module `majrs._core`: conversion, GIL release, progress and Ctrl-C.
//!
//! Agents and houses are indices here, and the Python layer has checked them.

mod census;
mod faces;
mod profile;
mod space;
mod watched;

use pyo3::prelude::*;

use crate::kernel::Backend;

/// The content of a Python `array("I")`.
fn numbers(bytes: &[u8]) -> Vec<u32> {
    bytes.as_chunks().0.iter().copied().map(u32::from_ne_bytes).collect()
}

/// The back end in use, and all that this processor can run.
#[pyfunction]
fn backends() -> PyResult<(&'static str, Vec<&'static str>)> {
    Ok((Backend::chosen()?.name(), Backend::available().into_iter().map(Backend::name).collect()))
}

#[pymodule]
fn _core(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add(
        "CENSUS_RULES",
        crate::rules::RULES.iter().map(|(name, _)| *name).collect::<Vec<_>>(),
    )?;
    module.add("CENSUS_AGENTS", crate::census::MAX_AGENTS)?;
    module.add_function(wrap_pyfunction!(backends, module)?)?;
    module.add_class::<profile::PyProfile>()?;
    module.add_class::<space::PyListing>()?;
    module.add_class::<space::PySpace>()?;
    module.add_class::<faces::PyFace>()?;
    module.add_class::<faces::Stream>()?;
    module.add_class::<faces::PyPriceSearch>()?;
    module.add_class::<census::PySource>()
}
