//! One profile from each symmetry class, where agents and houses may both be renamed.
//!
//! A profile is a sorted list of permutation indices that starts with 0. It represents its class
//! if renaming the houses so that another agent's ranking becomes 0 never gives a smaller list.
//! A list with a rejected prefix is rejected too. A *unit* of work is one prefix of all agents but
//! the last, with the family of representatives that extend it.

use std::cmp::Ordering;
use std::sync::OnceLock;

use crate::bits::{low, ones};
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

/// Last rankings are tried this many at a time, in loops that the compiler vectorises.
const LANES: usize = 16;

/// The renaming of houses that turns one ranking into ranking 0. Both lists end in `LANES` spare items.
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
            let image: Vec<u16> = (0..len).map(rename).chain([0; LANES]).collect();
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
            // Row 2 holds the triangular numbers, so a root lands on the place or just past it.
            let mut ranking = match k {
                1 => rest as usize,
                2 => (2.0 * rest as f64).sqrt() as usize,
                _ => row.partition_point(|&below| below <= rest) - 1,
            };
            ranking -= usize::from(row[ranking] > rest);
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
        let first = profile[N - 2];
        // For each agent of the prefix, the least image of a last ranking that keeps the list from
        // getting smaller: a fixed one, or else the last ranking itself.
        let mut tests = [(self.renaming(0), None); N];
        let mut count = 1;
        for agent in (1..N - 1).filter(|&i| profile[i] != profile[i - 1]) {
            let renamed = self.renamed::<N>(&profile[..N - 1], agent);
            let differs = (1..N - 1).find(|&at| renamed[at] != profile[at]);
            if differs.is_some_and(|at| renamed[at] < profile[at]) {
                return;
            }
            tests[count] = (self.renaming(profile[agent]), differs.map(|at| profile[at] as i16));
            count += 1;
        }
        tests[0].1 = Some(-1);
        family.prefix.clear();
        family.prefix.extend_from_slice(&profile[..N - 1]);
        profile[N - 1] = u16::MAX;
        let (usual, floor) = (self.weight(&profile, 1), if N > 2 { profile[1] as i16 } else { 0 });
        let len = self.permutations.len;
        for start in (first as usize..len).step_by(LANES) {
            // How far each last ranking is from making a list smaller: by renaming for an agent of
            // the prefix, and by renaming for its own. Only a slack of 0 leaves doubt.
            let (mut theirs, mut own) = ([i16::MAX; LANES], [i16::MAX; LANES]);
            for &(Renaming { image, distance }, least) in &tests[..count] {
                let (image, distance) = (&image[start..][..LANES], &distance[start..][..LANES]);
                for lane in 0..LANES {
                    let least = least.unwrap_or((start + lane) as i16);
                    theirs[lane] = theirs[lane].min(image[lane] as i16 - least);
                    own[lane] = own[lane].min(distance[lane] - floor);
                }
            }
            let possible = (0..LANES)
                .fold(0u16, |set, lane| set | u16::from(theirs[lane].min(own[lane]) >= 0) << lane);
            for lane in ones(u64::from(possible) & low(len - start)) {
                let (last, theirs) = ((start + lane) as u16, theirs[lane % LANES]);
                if theirs.min(own[lane % LANES]) > 0 && last > first && N > 2 {
                    family.members.push((last, usual));
                    continue;
                }
                profile[N - 1] = last;
                if let Some(count) = self.symmetries(&profile, if theirs > 0 { N - 1 } else { 1 }) {
                    family.members.push((last, self.weight(&profile, count)));
                }
            }
        }
    }
}
