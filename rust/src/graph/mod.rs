//! Searches on the majority graph, which is never stored: its rows are computed on demand.

pub mod detour;
pub mod paths;
pub mod tarjan;
