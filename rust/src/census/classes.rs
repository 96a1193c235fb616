//! One profile from each symmetry class, where agents and houses may both be renamed.
//!
//! A profile is a sorted list of permutation indices that starts with 0. It represents its class
//! if renaming the houses so that another agent's ranking becomes 0 never gives a smaller list.
//! A list with a rejected prefix is rejected too. A *unit* of work is one prefix of all agents but
//! the last, with the family of representatives that extend it.

use std::cmp::Ordering;
use std::sync::OnceLock;

use crate::error::{Error, Result, at_most};
use crate::space::permutations::{Permutations, factorial, index_of};

pub const MAX_AGENTS: usize = 7;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Weights {
    /// The paper's count: agent 1's ranking is fixed, and the others are sorted.
    Sorted,
    Classes,
    Labelled,
}

impl Weights {
    pub fn by_name(name: &str) -> Result<Self> {
        match name {
            "sorted" => Ok(Self::Sorted),
            "classes" => Ok(Self::Classes),
            "labelled" => Ok(Self::Labelled),
            _ => Err(Error::Invalid(format!("no weighting is named {name}"))),
        }
    }
}

/// The renaming of houses that turns one ranking into ranking 0.
struct Renaming {
    /// What each other ranking becomes.
    image: Vec<u16>,
    /// The lesser of that, and of what this ranking becomes when the other is turned into 0.
    distance: Vec<i16>,
}

/// The representatives of one unit.
#[derive(Default)]
pub struct Family {
    pub prefix: Vec<u16>,
    /// The last agent's ranking and the class's weight.
    pub members: Vec<(u16, u64)>,
    nearest: Vec<i16>,
}

pub struct Classes {
    pub permutations: &'static Permutations,
    pub units: u64,
    weights: Weights,
    /// Coprime to `units` and near its golden section: see [`Self::family`].
    stride: u64,
    /// `multisets[k][r]`: the sorted lists of `k + 1` rankings below `r`.
    multisets: Vec<Vec<u64>>,
    inverses: Vec<u16>,
    renamings: Vec<OnceLock<Renaming>>,
}

fn inverse(permutation: &[u8]) -> [u8; MAX_AGENTS] {
    let mut inverse = [0; MAX_AGENTS];
    permutation.iter().zip(0..).for_each(|(&item, place)| inverse[item as usize] = place);
    inverse
}

fn gcd(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { gcd(b, a % b) }
}

impl Classes {
    pub fn new(n: usize, weights: Weights) -> Result<Self> {
        at_most(n, MAX_AGENTS, "symmetry classes are enumerated up to {} agents")?;
        let permutations = Permutations::of(n);
        let mut row: Vec<u64> = (0..=permutations.len as u64).collect();
        let mut multisets = Vec::new();
        for _ in 2..n {
            multisets.push(row.clone());
            (1..row.len()).for_each(|r| row[r] += row[r - 1]);
        }
        let units = multisets.last().map_or(1, |row| row[permutations.len]);
        let mut stride = ((u128::from(units) * 0x9e37_79b9_7f4a_7c15) >> 64) as u64;
        while gcd(stride, units) != 1 {
            stride += 1;
        }
        let invert = |index| index_of(&inverse(permutations.get(index))[..n]) as u16;
        let inverses = (0..permutations.len).map(invert).collect();
        let renamings = (0..permutations.len).map(|_| OnceLock::new()).collect();
        Ok(Self { permutations, units, weights, stride, multisets, inverses, renamings })
    }

    #[inline]
    fn renaming(&self, ranking: u16) -> &Renaming {
        self.renamings[ranking as usize].get_or_init(|| {
            let Permutations { n, len, .. } = *self.permutations;
            let names = inverse(self.permutations.get(ranking as usize));
            let rename = |other| {
                let mut renamed = [0; MAX_AGENTS];
                let houses = renamed.iter_mut().zip(self.permutations.get(other));
                houses.for_each(|(to, &house)| *to = names[house as usize]);
                index_of(&renamed[..n]) as u16
            };
            let image: Vec<u16> = (0..len).map(rename).collect();
            let distance = image.iter().map(|&r| r.min(self.inverses[r as usize]) as i16).collect();
            Renaming { image, distance }
        })
    }

    /// How many distinct rankings give the profile back, or `None` if one gives a smaller. Only the
    /// `suspects` among the agents are tried.
    #[inline]
    fn symmetries(&self, profile: &[u16], suspects: u64) -> Option<u64> {
        let mut count = 1;
        for agent in crate::bits::ones(suspects & !1).filter(|&i| profile[i] != profile[i - 1]) {
            let image = &self.renaming(profile[agent]).image;
            let mut renamed = [0; MAX_AGENTS];
            // Insertion by minima and maxima, which has no branch to mispredict.
            for (length, &ranking) in profile.iter().enumerate() {
                let mut carried = image[ranking as usize];
                for slot in &mut renamed[..length] {
                    (*slot, carried) = (carried.min(*slot), carried.max(*slot));
                }
                renamed[length] = carried;
            }
            let key = |list: &[u16]| list.iter().fold(0u128, |key, &r| key << 16 | u128::from(r));
            match key(&renamed[..profile.len()]).cmp(&key(profile)) {
                Ordering::Less => return None,
                Ordering::Equal => count += 1,
                Ordering::Greater => {}
            }
        }
        Some(count)
    }

    #[inline]
    fn weight(&self, profile: &[u16], symmetries: u64) -> u64 {
        let runs = profile.chunk_by(|a, b| a == b);
        let whole = match self.weights {
            Weights::Classes => return 1,
            Weights::Sorted => 1 + profile.windows(2).filter(|pair| pair[0] != pair[1]).count(),
            Weights::Labelled => {
                self.permutations.len.pow(2)
                    / runs.map(|run| factorial(run.len())).product::<usize>()
            }
        };
        if symmetries == 1 { whole as u64 } else { whole as u64 / symmetries }
    }

    /// Fills `family` for a unit. Units step through the prefixes by a golden-ratio stride, so any
    /// run of them is an even sample: equal ranges are equal work, and each starts at once.
    pub fn family(&self, unit: u64, family: &mut Family) {
        let Permutations { n, len, .. } = *self.permutations;
        let Family { prefix, members, nearest } = family;
        let mut rest = (u128::from(unit) * u128::from(self.stride) % u128::from(self.units)) as u64;
        let mut profile = [0u16; MAX_AGENTS];
        for (k, row) in self.multisets.iter().enumerate().rev() {
            let ranking = row.partition_point(|&below| below <= rest) - 1;
            rest -= row[ranking];
            profile[k + 1] = ranking as u16;
        }
        members.clear();
        // No two rankings may be nearer than the first two, and only pairs that are exactly as
        // near can lead to a list that is not greater.
        let floor = profile[1] as i16;
        let mut suspects = 0;
        for i in 1..n - 1 {
            for j in 0..i {
                match self.renaming(profile[j]).distance[profile[i] as usize].cmp(&floor) {
                    Ordering::Less => return,
                    Ordering::Equal => suspects |= 1 << i | 1 << j,
                    Ordering::Greater => {}
                }
            }
        }
        if self.symmetries(&profile[..n - 1], suspects).is_none() {
            return;
        }
        prefix.clear();
        prefix.extend_from_slice(&profile[..n - 1]);
        let first = prefix.last().map_or(0, |&ranking| ranking as usize);
        nearest.clear();
        nearest.resize(len - first, i16::MAX);
        for &ranking in prefix.iter() {
            let distances = &self.renaming(ranking).distance[first..];
            nearest.iter_mut().zip(distances).for_each(|(near, &d)| *near = d.min(*near));
        }
        for (last, &near) in
            (first as u16..).zip(nearest.iter()).filter(|&(_, &near)| near >= floor)
        {
            profile[n - 1] = last;
            let suspects = if near == floor || n <= 2 { crate::bits::low(n) } else { suspects };
            if let Some(symmetries) = self.symmetries(&profile[..n], suspects) {
                members.push((last, self.weight(&profile[..n], symmetries)));
            }
        }
    }
}
