//! The McKelvey, Bordes and Gillies uncovered sets.
//!
//! Covering is transitive and Pareto domination implies it, so uncovered assignments and their
//! coverers can be taken from the Pareto set. The third assignment of the definition cannot.
//!
//! That third one is a *rival*. It *refutes* that `a` covers `b` at a threshold `t` if
//! `margin(b, rival) >= t > margin(a, rival)`. Bordes's threshold is 1, and Gillies's is 0.

pub mod dense;
pub mod referee;
pub mod search;
pub mod sieve;
mod threats;

use super::Analysis;
use crate::bits::Bits;
use crate::error::{Error, Result};

/// The coverings under which an assignment is covered.
pub type Flags = u8;
const BORDES: Flags = 1;
const GILLIES: Flags = 2;
const MCKELVEY: Flags = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Covering {
    McKelvey,
    Bordes,
    Gillies,
}

impl Covering {
    pub const ALL: [Self; 3] = [Self::McKelvey, Self::Bordes, Self::Gillies];

    pub fn by_name(name: &str) -> Result<Self> {
        match name {
            "mckelvey" => Ok(Self::McKelvey),
            "bordes" => Ok(Self::Bordes),
            "gillies" => Ok(Self::Gillies),
            _ => Err(Error::Invalid(format!("no covering is named {name}"))),
        }
    }

    pub fn thresholds(self) -> &'static [i32] {
        match self {
            Self::McKelvey => &[1, 0],
            Self::Bordes => &[1],
            Self::Gillies => &[0],
        }
    }

    pub fn flag(self) -> Flags {
        match self {
            Self::McKelvey => MCKELVEY,
            Self::Bordes => BORDES,
            Self::Gillies => GILLIES,
        }
    }
}

pub fn uncovered_set(analysis: &Analysis, covering: Covering) -> Result<Bits> {
    let judged = analysis.pareto()?.iter().zip(analysis.covered()?);
    Ok(analysis.set(judged.filter(|&(_, flags)| flags & covering.flag() == 0).map(|(&a, _)| a)))
}
