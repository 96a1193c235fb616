//! Random profiles. Sample `i` depends on the seed and `i` alone, and uses only arithmetic that
//! IEEE 754 fixes, so every machine draws the same.

use crate::error::{Error, Result};
use crate::random::Random;

#[derive(Clone, Copy, Debug)]
pub enum Culture {
    Impartial,
    /// A ranking's chance is proportional to `phi` to the power of its inversions.
    Mallows {
        phi: f64,
    },
    /// Each ranking drawn goes back into the urn with `alpha * n!` copies.
    Urn {
        alpha: f64,
    },
}

impl Culture {
    pub fn by_name(name: &str, parameter: f64) -> Result<Self> {
        match name {
            "impartial" => Ok(Self::Impartial),
            "mallows" => Ok(Self::Mallows { phi: parameter }),
            "urn" => Ok(Self::Urn { alpha: parameter }),
            _ => Err(Error::Invalid(format!("no culture is named {name}"))),
        }
    }

    /// The `n` rankings of one profile, one after another.
    pub fn sample(self, n: usize, random: &mut Random) -> Vec<u32> {
        let mut rankings = Vec::with_capacity(n * n);
        for agent in 0..n {
            match self {
                Self::Mallows { phi } => insert_repeatedly(&mut rankings, n, phi, random),
                Self::Urn { alpha } if random.unit() * (1.0 + agent as f64 * alpha) >= 1.0 => {
                    let earlier = random.below(agent) * n;
                    rankings.extend_from_within(earlier..earlier + n);
                }
                _ => {
                    rankings.extend(0..n as u32);
                    random.shuffle(&mut rankings[agent * n..]);
                }
            }
        }
        rankings
    }
}

/// Appends a Mallows ranking: each house jumps `k` earlier ones with weight `phi^k`.
fn insert_repeatedly(rankings: &mut Vec<u32>, n: usize, phi: f64, random: &mut Random) {
    let mut total = 0.0;
    for house in 0..n {
        total = total * phi + 1.0;
        let (mut rest, mut weight, mut jumps) = (random.unit() * total, 1.0, 0);
        while rest >= weight && jumps < house {
            (rest, weight, jumps) = (rest - weight, weight * phi, jumps + 1);
        }
        rankings.insert(rankings.len() - jumps, house as u32);
    }
}
