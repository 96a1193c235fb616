//! The square assignment problem with its dual, for the inner loops of the covering searches.

use crate::profile::Classic;

const SIZE: usize = Classic::MAX_AGENTS;

/// The cost of a pair that may not be used. An optimum that uses one costs at least half of it.
pub const FORBIDDEN: i32 = 1 << 22;

pub struct Optimum {
    pub cost: i32,
    pub houses: [u8; SIZE],
    agent_dual: [i32; SIZE],
    house_dual: [i32; SIZE],
}

impl Optimum {
    /// What a pair of this `cost` adds to the optimum at least. An assignment costs the optimum
    /// plus the sum of these.
    pub fn reduced(&self, agent: usize, house: usize, cost: i32) -> i32 {
        cost - self.agent_dual[agent] - self.house_dual[house]
    }
}

/// Minimises the sum of `costs[agent * n + house]`, by shortest augmenting paths.
pub fn solve(n: usize, costs: &[i32]) -> Optimum {
    const NOBODY: u8 = u8::MAX;
    let mut best =
        Optimum { cost: 0, houses: [0; SIZE], agent_dual: [0; SIZE], house_dual: [0; SIZE] };
    let mut holder = [NOBODY; SIZE];
    let (mut distance, mut via) = ([0; SIZE], [0u8; SIZE]);
    for start in 0..n {
        distance[..n].fill(i32::MAX);
        let (mut agent, mut reached, mut done) = (start, 0, 0u64);
        let mut house = loop {
            // Among the nearest houses an empty one wins: the key's low bits see to that.
            let mut nearest = i64::MAX;
            let offset = reached - best.agent_dual[agent];
            for house in crate::bits::ones(crate::bits::low(n) & !done) {
                let length = offset + costs[agent * n + house] - best.house_dual[house];
                let shorter = length < distance[house];
                via[house] = if shorter { agent as u8 } else { via[house] };
                distance[house] = distance[house].min(length);
                let key = i64::from(distance[house]) << 8 | i64::from(holder[house] != NOBODY) << 7;
                nearest = nearest.min(key | house as i64);
            }
            let house = (nearest & 63) as usize;
            reached = distance[house];
            if holder[house] == NOBODY {
                break house;
            }
            done |= 1 << house;
            agent = holder[house] as usize;
        };
        best.agent_dual[start] += reached;
        for passed in crate::bits::ones(done) {
            best.agent_dual[holder[passed] as usize] += reached - distance[passed];
            best.house_dual[passed] -= reached - distance[passed];
        }
        loop {
            let agent = via[house] as usize;
            holder[house] = agent as u8;
            house = std::mem::replace(&mut best.houses[agent], house as u8) as usize;
            if agent == start {
                break;
            }
        }
    }
    best.cost = (0..n).map(|agent| costs[agent * n + best.houses[agent] as usize]).sum();
    best
}
