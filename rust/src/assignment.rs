//! Assignments, their margins, and sorted lists of them.

use crate::profile::Profile;

/// Each agent's house, if she has one.
pub type Assignment = Vec<Option<usize>>;

/// The assignment in which agent `i` has `houses[i]`.
pub fn from_bytes(houses: &[u8]) -> Assignment {
    houses.iter().map(|&house| Some(house as usize)).collect()
}

/// The houses of a small classic assignment, unless someone is unplaced.
pub fn to_bytes(assignment: &[Option<usize>]) -> Option<Vec<u8>> {
    assignment.iter().map(|house| house.map(|house| house as u8)).collect()
}

pub fn ranks(profile: &Profile, assignment: &[Option<usize>]) -> Vec<u32> {
    assignment.iter().enumerate().map(|(agent, &house)| profile.rank(agent, house)).collect()
}

/// The margin of an assignment that gives the ranks `a` over one that gives the ranks `b`.
pub fn margin_of_ranks(a: &[u32], b: &[u32]) -> i32 {
    a.iter().zip(b).map(|(a, b)| b.cmp(a) as i32).sum()
}

/// The agents who prefer `a`, less those who prefer `b`.
pub fn margin(profile: &Profile, a: &[Option<usize>], b: &[Option<usize>]) -> i32 {
    margin_of_ranks(&ranks(profile, a), &ranks(profile, b))
}

/// Distinct assignments in lexicographic order, with no house after every house.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Listing {
    agents: usize,
    houses: Vec<u32>,
}

impl Listing {
    pub const NO_HOUSE: u32 = u32::MAX;

    /// Takes rows of one house for each agent, already in order.
    pub fn from_sorted(agents: usize, houses: Vec<u32>) -> Self {
        Self { agents, houses }
    }

    /// Takes classic assignments in any order.
    pub fn sorting<'a>(agents: usize, rows: impl Iterator<Item = &'a [u8]>) -> Self {
        let mut rows: Vec<_> = rows.collect();
        rows.sort_unstable();
        Self { agents, houses: rows.into_iter().flatten().map(|&house| house.into()).collect() }
    }

    pub fn len(&self) -> usize {
        self.houses.len() / self.agents
    }

    pub fn is_empty(&self) -> bool {
        self.houses.is_empty()
    }

    pub fn row(&self, index: usize) -> &[u32] {
        &self.houses[index * self.agents..][..self.agents]
    }

    pub fn get(&self, index: usize) -> Assignment {
        let houses = self.row(index).iter();
        houses.map(|&house| (house != Self::NO_HOUSE).then_some(house as usize)).collect()
    }

    pub fn iter(&self) -> impl Iterator<Item = Assignment> + '_ {
        (0..self.len()).map(|index| self.get(index))
    }

    pub fn position(&self, assignment: &[Option<usize>]) -> Option<usize> {
        let houses = assignment.iter().map(|house| house.map_or(Self::NO_HOUSE, |h| h as u32));
        let wanted: Vec<u32> = houses.collect();
        let (mut first, mut end) = (0, self.len());
        while first < end {
            let middle = first.midpoint(end);
            if self.row(middle) < &wanted[..] { first = middle + 1 } else { end = middle }
        }
        (first < self.len() && self.row(first) == wanted).then_some(first)
    }

    /// The members at `indices`, which ascend.
    pub fn select(&self, indices: impl IntoIterator<Item = usize>) -> Self {
        let mut houses = Vec::new();
        indices.into_iter().for_each(|index| houses.extend_from_slice(self.row(index)));
        Self { agents: self.agents, houses }
    }
}
