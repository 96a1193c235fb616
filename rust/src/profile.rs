//! Profiles: the general one, and the compact form of a small classic one.

use std::ops::Range;

use crate::error::{Error, Result, at_most};

/// The rank of having no house, and of a house that is not on the list.
pub const UNPLACED: u32 = u32::MAX;

/// Lists with ties, houses with capacities, and groups of houses with limits.
#[derive(Clone, Debug)]
pub struct Profile {
    /// Agent `i`'s list is `starts[i]..starts[i + 1]` of `choices` and `ranks`, best first.
    starts: Vec<usize>,
    choices: Vec<u32>,
    ranks: Vec<u32>,
    pub capacities: Vec<u32>,
    pub group_of: Vec<Option<usize>>,
    pub limits: Vec<u32>,
    classic: bool,
}

impl Profile {
    /// `lengths` cuts `choices` and `ranks` into lists. Ranks count tiers from 1.
    pub fn new(
        lengths: &[usize],
        choices: Vec<u32>,
        ranks: Vec<u32>,
        capacities: Vec<u32>,
        group_of: Vec<Option<usize>>,
        limits: Vec<u32>,
    ) -> Result<Self> {
        let mut starts = vec![0];
        lengths.iter().for_each(|length| starts.push(starts[starts.len() - 1] + length));
        let consistent = starts[lengths.len()] == choices.len()
            && ranks.len() == choices.len()
            && group_of.len() == capacities.len()
            && choices.iter().all(|&house| (house as usize) < capacities.len())
            && group_of.iter().flatten().all(|&group| group < limits.len());
        if !consistent {
            return Err(Error::Invalid("the parts of the profile do not fit together".into()));
        }
        let mut profile =
            Self { starts, choices, ranks, capacities, group_of, limits, classic: false };
        let n = profile.agents();
        profile.classic = profile.capacities == vec![1; n]
            && (0..n).all(|agent| profile.ranks(agent).last() == Some(&(n as u32)))
            && profile.members().iter().zip(&profile.limits).all(|(m, &l)| m.len() <= l as usize);
        Ok(profile)
    }

    pub fn agents(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn houses(&self) -> usize {
        self.capacities.len()
    }

    /// The total length of all lists.
    pub fn entries(&self) -> usize {
        self.choices.len()
    }

    pub fn is_classic(&self) -> bool {
        self.classic
    }

    pub fn choices(&self, agent: usize) -> &[u32] {
        &self.choices[self.starts[agent]..self.starts[agent + 1]]
    }

    pub fn ranks(&self, agent: usize) -> &[u32] {
        &self.ranks[self.starts[agent]..self.starts[agent + 1]]
    }

    /// An agent's houses with their ranks, best first.
    pub fn list(&self, agent: usize) -> impl Iterator<Item = (usize, u32)> + '_ {
        let houses = self.choices(agent).iter().map(|&house| house as usize);
        houses.zip(self.ranks(agent).iter().copied())
    }

    /// An agent's tiers, as ranges of her list.
    pub fn tiers(&self, agent: usize) -> impl Iterator<Item = Range<usize>> + '_ {
        let mut end = 0;
        self.ranks(agent).chunk_by(|a, b| a == b).map(move |tier| {
            end += tier.len();
            end - tier.len()..end
        })
    }

    pub fn rank(&self, agent: usize, house: Option<usize>) -> u32 {
        let found = house.and_then(|house| self.list(agent).find(|&(listed, _)| listed == house));
        found.map_or(UNPLACED, |(_, rank)| rank)
    }

    /// Whether anyone could ever live in the house.
    pub fn has_seat(&self, house: usize) -> bool {
        self.capacities[house] > 0 && self.group_of[house].is_none_or(|g| self.limits[g] > 0)
    }

    /// The houses of each group.
    pub fn members(&self) -> Vec<Vec<usize>> {
        let mut members = vec![Vec::new(); self.limits.len()];
        for (house, group) in self.group_of.iter().enumerate() {
            group.iter().for_each(|&group| members[group].push(house));
        }
        members
    }

    /// A classic profile with every ranking upside down.
    pub fn reversed(&self) -> Self {
        let mut reversed = self.clone();
        self.starts.windows(2).for_each(|list| reversed.choices[list[0]..list[1]].reverse());
        reversed
    }
}

/// A classic profile small enough for sets of agents or houses to be one word.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Classic {
    pub n: usize,
    /// The rankings, one after another.
    pub order: Vec<u8>,
    ranks: Vec<u8>,
}

impl Classic {
    pub const MAX_AGENTS: usize = 64;

    pub fn new(n: usize, order: Vec<u8>) -> Self {
        let mut ranks = vec![0; n * n];
        for (ranking, ranks) in order.chunks_exact(n).zip(ranks.chunks_exact_mut(n)) {
            ranking.iter().zip(0..).for_each(|(&house, rank)| ranks[house as usize] = rank);
        }
        Self { n, order, ranks }
    }

    pub fn of(profile: &Profile) -> Result<Self> {
        if !profile.is_classic() {
            return Err(Error::Invalid("this method needs a classic profile".into()));
        }
        at_most(profile.agents(), Self::MAX_AGENTS, "the search takes at most {} agents")?;
        Ok(Self::new(profile.agents(), profile.choices.iter().map(|&house| house as u8).collect()))
    }

    #[inline(always)]
    pub fn ranking(&self, agent: usize) -> &[u8] {
        &self.order[agent * self.n..][..self.n]
    }

    /// An agent's rank for each house, from 0.
    #[inline(always)]
    pub fn ranks(&self, agent: usize) -> &[u8] {
        &self.ranks[agent * self.n..][..self.n]
    }

    #[inline(always)]
    pub fn rank(&self, agent: usize, house: u8) -> u8 {
        self.ranks[agent * self.n + house as usize]
    }

    /// 1 if the agent prefers house `a` to house `b`, -1 if the reverse, 0 if they are the same.
    #[inline(always)]
    pub fn vote(&self, agent: usize, a: u8, b: u8) -> i32 {
        (i32::from(self.rank(agent, b)) - i32::from(self.rank(agent, a))).signum()
    }

    #[inline(always)]
    pub fn margin(&self, a: &[u8], b: &[u8]) -> i32 {
        (0..self.n).map(|agent| self.vote(agent, a[agent], b[agent])).sum()
    }

    pub fn reversed(&self) -> Self {
        let rankings = self.order.chunks_exact(self.n);
        Self::new(self.n, rankings.flat_map(|ranking| ranking.iter().rev().copied()).collect())
    }
}
