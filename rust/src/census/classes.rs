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
    slacks: [Vec<i16>; 2],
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
        let mut row = vec![1; permutations.len + 1];
        row[0] = 0;
        let mut multisets = Vec::new();
        for _ in 2..n {
            (1..row.len()).for_each(|r| row[r] += row[r - 1]);
            multisets.push(row.clone());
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

    /// The list that renaming for one of its agents gives, sorted.
    #[inline(always)]
    fn renamed<const N: usize>(&self, profile: &[u16], agent: usize) -> [u16; N] {
        let image = &self.renaming(profile[agent]).image;
        let mut renamed = [u16::MAX; N];
        // Insertion by minima and maxima, which has no branch to mispredict.
        for (length, &ranking) in profile.iter().enumerate() {
            let mut carried = image[ranking as usize];
            for slot in &mut renamed[..=length] {
                (*slot, carried) = (carried.min(*slot), carried.max(*slot));
            }
        }
        renamed
    }

    /// How many distinct rankings give the profile back, or `None` if one gives a smaller. Only the
    /// agents from `first` on are tried.
    #[inline(always)]
    fn symmetries<const N: usize>(&self, profile: &[u16; N], first: usize) -> Option<u64> {
        let key = |list: &[u16; N]| list.iter().fold(0u128, |key, &r| key << 16 | u128::from(r));
        let mut count = 1;
        for agent in (first..N).filter(|&i| profile[i] != profile[i - 1]) {
            match key(&self.renamed(profile, agent)).cmp(&key(profile)) {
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
        family.members.clear();
        match self.permutations.n {
            1 => family.members.push((0, 1)),
            2 => self.extend::<2>(unit, family),
            3 => self.extend::<3>(unit, family),
            4 => self.extend::<4>(unit, family),
            5 => self.extend::<5>(unit, family),
            6 => self.extend::<6>(unit, family),
            _ => self.extend::<7>(unit, family),
        }
    }

    /// A unit's prefix, unless two of its rankings are nearer than the first two, as most are.
    #[inline(always)]
    fn prefix<const N: usize>(&self, unit: u64) -> Option<[u16; N]> {
        let mut rest = match unit.checked_mul(self.stride) {
            Some(product) => product % self.units,
            None => (u128::from(unit) * u128::from(self.stride) % u128::from(self.units)) as u64,
        };
        let mut profile = [0u16; N];
        for k in (1..N - 1).rev() {
            let row = &self.multisets[k - 1];
            let ranking = if k == 1 {
                rest as usize
            } else {
                row.partition_point(|&below| below <= rest) - 1
            };
            rest -= row[ranking];
            profile[k] = ranking as u16;
        }
        let mut nearest = i16::MAX;
        for j in 0..N - 2 {
            let distances = &self.renaming(profile[j]).distance;
            (j + 1..N - 1).for_each(|i| nearest = nearest.min(distances[profile[i] as usize]));
        }
        (nearest >= profile[1] as i16).then_some(profile)
    }

    fn extend<const N: usize>(&self, unit: u64, family: &mut Family) {
        let Some(mut profile) = self.prefix::<N>(unit) else { return };
        let Family { prefix, members, slacks } = family;
        let first = profile[N - 2] as usize;
        // For each last ranking, how far it is from making a list smaller: by renaming for an
        // agent of the prefix, and by renaming for its own. Only a slack of 0 leaves doubt.
        let [theirs, own] = slacks.each_mut().map(|slacks| {
            slacks.clear();
            slacks.resize(self.permutations.len - first, i16::MAX);
            slacks
        });
        for agent in (0..N - 1).filter(|&i| i == 0 || profile[i] != profile[i - 1]) {
            let Renaming { image, distance } = self.renaming(profile[agent]);
            let floor = profile[1] as i16;
            own.iter_mut()
                .zip(&distance[first..])
                .for_each(|(slack, &d)| *slack = (d - floor).min(*slack));
            let renamed = self.renamed::<N>(&profile[..N - 1], agent);
            let images = theirs.iter_mut().zip(&image[first..]);
            match (1..N - 1).find(|&at| renamed[at] != profile[at]) {
                Some(at) if renamed[at] < profile[at] => return,
                Some(at) => images
                    .for_each(|(slack, &r)| *slack = (r as i16 - profile[at] as i16).min(*slack)),
                None if agent == 0 => {}
                None => images
                    .zip(first as i16..)
                    .for_each(|((slack, &r), last)| *slack = (r as i16 - last).min(*slack)),
            }
        }
        prefix.clear();
        prefix.extend_from_slice(&profile[..N - 1]);
        profile[N - 1] = u16::MAX;
        let usual = self.weight(&profile, 1);
        for ((last, &theirs), &own) in (first as u16..).zip(theirs.iter()).zip(own.iter()) {
            if theirs > 0 && own > 0 && last > first as u16 && N > 2 {
                members.push((last, usual));
            } else if theirs >= 0 && own >= 0 {
                profile[N - 1] = last;
                if let Some(symmetries) =
                    self.symmetries(&profile, if theirs > 0 { N - 1 } else { 1 })
                {
                    members.push((last, self.weight(&profile, symmetries)));
                }
            }
        }
    }
}
