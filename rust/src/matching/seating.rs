//! Seats agents one at a time, each within a tier of her list, moving earlier ones within theirs.

use std::ops::Range;

use crate::assignment::Assignment;
use crate::error::Result;
use crate::profile::Profile;
use crate::watch::Watch;

const NEWCOMER: usize = usize::MAX;

#[derive(Clone)]
pub struct Seating<'a> {
    profile: &'a Profile,
    pub houses: Assignment,
    /// The seated agents whom a failed search could not move aside.
    pub in_the_way: Vec<bool>,
    tiers: Vec<&'a [u32]>,
    members: Vec<Vec<usize>>,
    occupants: Vec<Vec<usize>>,
    group_loads: Vec<u32>,
    /// Houses in which no moves make room. That never changes, so they are not searched again.
    closed: Vec<bool>,
    /// During a search: who would move into each house, and where each mover makes room.
    mover: Vec<Option<usize>>,
    frees: Vec<Option<usize>>,
}

impl<'a> Seating<'a> {
    pub fn new(profile: &'a Profile) -> Self {
        let (n, m) = (profile.agents(), profile.houses());
        Self {
            profile,
            houses: vec![None; n],
            in_the_way: vec![false; n],
            tiers: vec![&[]; n],
            members: profile.members(),
            occupants: vec![Vec::new(); m],
            group_loads: vec![0; profile.limits.len()],
            closed: vec![false; m],
            mover: vec![None; m],
            frees: vec![None; n],
        }
    }

    /// The moves, last first, that make room for the agent in one of the houses.
    fn search(&mut self, agent: usize, houses: &[u32]) -> Option<Vec<(usize, usize)>> {
        let profile = self.profile;
        let (mut reached, mut asked, mut groups) = (Vec::new(), vec![agent], Vec::new());
        let (mut next_house, mut next_agent) = (0, 0);
        let room = loop {
            for &mover in &asked[next_agent..] {
                for &house in if mover == agent { houses } else { self.tiers[mover] } {
                    let house = house as usize;
                    if !self.closed[house] && self.mover[house].is_none() {
                        self.mover[house] = Some(mover);
                        reached.push(house);
                    }
                }
            }
            next_agent = asked.len();
            let Some(&house) = reached.get(next_house) else { break None };
            next_house += 1;
            let has_room = self.occupants[house].len() < profile.capacities[house] as usize;
            let crowded = match profile.group_of[house] {
                _ if !has_room => std::slice::from_ref(&house),
                Some(group) if groups.contains(&group) => &[],
                Some(group) if self.group_loads[group] == profile.limits[group] => {
                    groups.push(group);
                    &self.members[group]
                }
                _ => break Some(house),
            };
            for &occupant in crowded.iter().flat_map(|&house| &self.occupants[house]) {
                if self.frees[occupant].is_none() {
                    self.frees[occupant] = Some(house);
                    asked.push(occupant);
                }
            }
        };
        let step = |house: usize| self.mover[house].map(|mover| (mover, house));
        let moves = room.map(|house| {
            let earlier = |&(mover, _): &(usize, usize)| step((*self.frees.get(mover)?)?);
            std::iter::successors(step(house), earlier).collect()
        });
        for house in reached {
            self.mover[house] = None;
            self.closed[house] = room.is_none();
        }
        for &occupant in &asked[1..] {
            self.frees[occupant] = None;
            self.in_the_way[occupant] |= room.is_none();
        }
        moves
    }

    /// Seats an unplaced agent in the tier, if that can be done.
    pub fn seat(&mut self, agent: usize, tier: Range<usize>) -> bool {
        self.tiers[agent] = &self.profile.choices(agent)[tier];
        let Some(moves) = self.search(agent, self.tiers[agent]) else { return false };
        for (mover, house) in moves {
            if let Some(old) = self.houses[mover].replace(house) {
                self.occupants[old].retain(|&occupant| occupant != mover);
                self.profile.group_of[old].iter().for_each(|&group| self.group_loads[group] -= 1);
            }
            self.occupants[house].push(mover);
            self.profile.group_of[house].iter().for_each(|&group| self.group_loads[group] += 1);
        }
        true
    }

    /// The best tier in which an unplaced agent could be seated.
    pub fn best_tier(&mut self, agent: usize) -> Option<Range<usize>> {
        let profile = self.profile;
        profile.tiers(agent).find(|tier| {
            let houses = &profile.choices(agent)[tier.clone()];
            houses.iter().any(|&house| !self.closed[house as usize])
                && self.search(agent, houses).is_some()
        })
    }

    /// Whether room could be made in the house for one more.
    pub fn is_open(&mut self, house: usize) -> bool {
        self.search(NEWCOMER, &[house as u32]).is_some()
    }
}

/// Each agent in turn gets the best tier that leaves those before her in theirs.
pub fn serial_dictatorship(
    profile: &Profile,
    order: &[usize],
    watch: &Watch,
) -> Result<Assignment> {
    let mut seating = Seating::new(profile);
    for &agent in order {
        watch.check()?;
        if let Some(tier) = seating.best_tier(agent) {
            seating.seat(agent, tier);
        }
    }
    Ok(seating.houses)
}
