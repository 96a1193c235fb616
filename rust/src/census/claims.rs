//! Statements that a census can test on each profile.

use crate::bits::Bits;
use crate::error::Result;
use crate::rules::cycles::{End, bottom_cycle, tiny_cycle, top_cycle};
use crate::rules::{Analysis, Rule, pareto};
use crate::space::permutations::index_of;

/// Rules are given by their places in the census's list.
#[derive(Clone, Copy, Debug)]
pub enum Claim {
    Subset(usize, usize),
    Equal(usize, usize),
    Size {
        rule: usize,
        least: usize,
        most: usize,
    },
    /// The four parts of the paper's Fact 1, on cycles found by searching the graph.
    Fact1,
    /// The cycles found by searching the graph are those that Theorem 2 describes.
    Theorem2,
}

impl Claim {
    pub fn holds(self, sets: &[Bits], analysis: &Analysis) -> Result<bool> {
        Ok(match self {
            Self::Subset(inner, outer) => sets[inner].first_outside(&sets[outer]).is_none(),
            Self::Equal(first, second) => sets[first] == sets[second],
            Self::Size { rule, least, most } => (least..=most).contains(&sets[rule].count()),
            Self::Fact1 => fact_1(analysis)?,
            Self::Theorem2 => {
                top_cycle(analysis)? == described(analysis, End::Top, End::Bottom)
                    && bottom_cycle(analysis)? == described(analysis, End::Bottom, End::Top)
            }
        })
    }
}

fn fact_1(analysis: &Analysis) -> Result<bool> {
    let (top, bottom, all) = (top_cycle(analysis)?, bottom_cycle(analysis)?, &analysis.space.all);
    let (large_top, large_bottom) = (top.count() > 2, bottom.count() > 2);
    let fills = |cycle: &Bits, rule: Rule| -> Result<bool> {
        let union = |set: Bits| cycle.words.iter().zip(set.words).map(|(a, b)| a | b);
        Ok(cycle == all || union(rule(analysis)?).eq(all.words.iter().copied()))
    };
    Ok(large_top == fills(&top, pareto::pareto_pessimal)?
        && large_bottom == fills(&bottom, pareto::pareto_optimal)?
        && (large_top && large_bottom) == (top == *all)
        && (large_top || large_bottom || analysis.components()?.count <= 3))
}

fn described(analysis: &Analysis, end: End, opposite: End) -> Bits {
    let profile = analysis.space.classic.as_ref().expect("a census has classic profiles");
    let tiny = |end| {
        let members = tiny_cycle(profile.n, |agent| profile.ranking(agent), end).into_iter();
        members.map(|houses| index_of(&houses.iter().map(|&house| house as u8).collect::<Vec<_>>()))
    };
    let mut cycle = Bits::of(analysis.space.size(), tiny(end));
    if cycle.count() == 0 {
        cycle = analysis.space.all.clone();
        tiny(opposite).for_each(|member| cycle.remove(member));
    }
    cycle
}
