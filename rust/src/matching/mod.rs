//! Best responses and lexicographic optima, by flows. Nothing here enumerates assignments.

pub mod counting;
pub mod face;
pub mod hungarian;
pub mod listing;
pub mod optima;
pub mod prices;
pub mod seating;
pub mod solver;
