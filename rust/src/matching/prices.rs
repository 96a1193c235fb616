//! A search for an assignment of low unpopularity, over prices instead of assignments.
//!
//! By LP duality, unpopularity is the least value, over prices of 0, 1 or 2 on houses and groups,
//! of the price of all seats plus each agent's best vote net of price. With the prices fixed, the
//! assignment of least value is one minimum-cost flow. So a step changes one price and repairs
//! that flow, and the flow's rising dual bound rejects most steps before any flow moves.
//! Few prices can all be tried, which is a proof. Many are annealed.

use std::sync::Arc;

use super::face::Face;
use super::optima;
use super::solver::Solver;
use crate::assignment::{Assignment, ranks};
use crate::error::Result;
use crate::profile::Profile;
use crate::random::Random;
use crate::watch::Watch;

const HOT: f64 = 0.35;
const COLD: f64 = 0.12;

pub struct PriceSearch {
    profile: Arc<Profile>,
    face: Face,
    solver: Solver,
    random: Random,
    /// For each house and then each group: its seats, its price, and the agents who list it.
    seats: Vec<i64>,
    prices: Vec<i32>,
    listers: Vec<Vec<usize>>,
    /// Those that can run out of seats. The others need no price.
    scarce: Vec<usize>,
    seat_value: i64,
    best_prices: Vec<i32>,
    best_value: i64,
}

impl PriceSearch {
    /// Searches the `face`, from these prices on each house and then each group.
    pub fn new(
        profile: Arc<Profile>,
        mut face: Face,
        prices: Vec<i32>,
        seed: u64,
        watch: &Watch,
    ) -> Result<Self> {
        let seats: Vec<i64> =
            profile.capacities.iter().chain(&profile.limits).map(|&s| s.into()).collect();
        let mut listers = vec![Vec::new(); seats.len()];
        for agent in 0..profile.agents() {
            for (house, _) in profile.list(agent).filter(|&(house, _)| profile.has_seat(house)) {
                listers[house].push(agent);
                profile.group_of[house]
                    .iter()
                    .for_each(|g| listers[profile.houses() + g].push(agent));
            }
        }
        listers.iter_mut().for_each(Vec::dedup);
        let scarce =
            (0..seats.len()).filter(|&item| seats[item] < listers[item].len() as i64).collect();
        let mut search = Self {
            solver: Solver::new(&mut face, |_| 0),
            random: Random::new(seed, 0),
            seat_value: 0,
            best_prices: prices.clone(),
            best_value: i64::MAX,
            profile,
            face,
            seats,
            prices,
            listers,
            scarce,
        };
        search.reprice_all(watch)?;
        Ok(search)
    }

    fn value(&self) -> i64 {
        self.seat_value + self.solver.bound
    }

    /// Sets what each of an agent's edges costs: her best vote for a rival, net of its price.
    fn reprice(&mut self, agent: usize) {
        let profile = &*self.profile;
        let price = |house: usize| match profile.group_of[house] {
            _ if !profile.has_seat(house) => 2,
            Some(group) => self.prices[house] + self.prices[profile.houses() + group],
            None => self.prices[house],
        };
        // The best ranks at which a house costs at most 0 and at most 1.
        let (mut free, mut cheap) = (None, None);
        for (house, rank) in profile.list(agent) {
            self.solver.steps += 1;
            match price(house) {
                0 => {
                    free = Some(rank);
                    break;
                }
                1 => cheap = cheap.or(Some(rank)),
                _ => {}
            }
        }
        let free = free.unwrap_or(crate::profile::UNPLACED);
        for edge in self.face.edges_from(agent) {
            let rank = self.face.edges[edge].rank;
            let past_cheap = cheap.is_some_and(|cheap| rank > cheap);
            self.solver.costs[edge] = (rank.cmp(&free) as i32).max(i32::from(past_cheap) - 1);
        }
    }

    fn reprice_all(&mut self, watch: &Watch) -> Result<()> {
        for agent in 0..self.profile.agents() {
            self.reprice(agent);
            self.solver.jump(&mut self.face, agent);
        }
        self.seat_value =
            self.seats.iter().zip(&self.prices).map(|(&s, &p)| s * i64::from(p)).sum();
        self.solver.settle(&mut self.face, i64::MAX, watch)?;
        self.remember();
        Ok(())
    }

    fn remember(&mut self) {
        if self.value() < self.best_value {
            self.best_value = self.value();
            self.best_prices.clone_from(&self.prices);
        }
    }

    fn set_price(&mut self, item: usize, price: i32) {
        self.seat_value += self.seats[item] * i64::from(price - self.prices[item]);
        self.prices[item] = price;
        (0..self.listers[item].len()).for_each(|at| self.reprice(self.listers[item][at]));
    }

    fn step(&mut self, temperature: f64, saved: &mut Vec<i32>, watch: &Watch) -> Result<()> {
        let item = self.scarce[self.random.below(self.scarce.len())];
        let old = self.prices[item];
        let new = if old == 1 { 2 * self.random.below(2) as i32 } else { 1 };
        let ceiling = self.value() + (-temperature * (1.0 - self.random.unit()).ln()) as i64;
        let bound = self.solver.bound;
        saved.clone_from(&self.solver.potentials);
        self.solver.steps += saved.len() as u64 / 64 + 1;
        self.solver.pushed.clear();
        self.set_price(item, new);
        self.listers[item].iter().for_each(|&agent| self.solver.jump(&mut self.face, agent));
        if self.solver.settle(&mut self.face, ceiling - self.seat_value, watch)? {
            self.remember();
        } else {
            self.solver.undo(&mut self.face);
            self.solver.bound = bound;
            std::mem::swap(&mut self.solver.potentials, saved);
            self.set_price(item, old);
        }
        Ok(())
    }

    /// Anneals for about `steps` steps of work at a `heat` from 0 to 1, or until the best value is
    /// down to `floor`. Returns the best value so far, which bounds the unpopularity of [`Self::best`].
    pub fn run(&mut self, steps: u64, heat: f64, floor: i64, watch: &Watch) -> Result<i64> {
        let (end, mut saved) = (self.solver.steps + steps, Vec::new());
        while self.solver.steps < end && self.best_value > floor && !self.scarce.is_empty() {
            self.step(COLD + heat * (HOT - COLD), &mut saved, watch)?;
        }
        Ok(self.best_value)
    }

    /// The work of [`Self::exhaust`], in steps.
    pub fn exhaustive_steps(&self) -> f64 {
        3f64.powi(self.scarce.len() as i32) * self.profile.entries() as f64
    }

    /// Tries all prices. Of the least unpopular assignments, it returns one that places the most
    /// and then has the best ranks.
    pub fn exhaust(&mut self, watch: &Watch) -> Result<Assignment> {
        self.prices.fill(0);
        self.reprice_all(watch)?;
        let mut best = None;
        loop {
            watch.check()?;
            // An unfinished flow is as good a start for the next prices as a finished one.
            if self.solver.settle(&mut self.face, self.best_value - self.seat_value, watch)? {
                self.remember();
                let mut face = self.face.clone();
                face.keep_optima(&self.solver);
                optima::place_most(&mut face, watch)?;
                optima::rank_maximal(&mut face, watch)?;
                let member = face.member();
                let mut ranks = ranks(&self.profile, &member);
                ranks.sort_unstable();
                let unplaced = member.iter().filter(|house| house.is_none()).count();
                best = best.into_iter().chain([(self.value(), unplaced, ranks, member)]).min();
            }
            self.solver.pushed.clear();
            let Some(digit) = self.scarce.iter().position(|&item| self.prices[item] < 2) else {
                return Ok(best.expect("some prices attain the least value").3);
            };
            for at in 0..=digit {
                let item = self.scarce[at];
                self.set_price(item, (self.prices[item] + 1) % 3);
                self.listers[item].iter().for_each(|&i| self.solver.jump(&mut self.face, i));
            }
        }
    }

    /// The assignments of least value at the best prices so far.
    pub fn best(&mut self, watch: &Watch) -> Result<Face> {
        self.prices.clone_from(&self.best_prices);
        self.reprice_all(watch)?;
        let mut face = self.face.clone();
        face.keep_optima(&self.solver);
        Ok(face)
    }
}
