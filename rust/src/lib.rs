//! Majority rule for assignment problems: the core under the `majrs` Python package.

pub mod assignment;
pub mod bits;
pub mod census;
pub mod error;
pub mod graph;
pub mod kernel;
pub mod matching;
pub mod profile;
#[cfg(feature = "python")]
mod python;
pub mod random;
pub mod rules;
pub mod space;
pub mod watch;
