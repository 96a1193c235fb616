//! Popular and least unpopular assignments of a space. Larger profiles use flows and a MIP.

use super::Analysis;
use crate::bits::Bits;
use crate::error::Result;
use crate::kernel::table::Relation;

pub fn popular(analysis: &Analysis) -> Result<Bits> {
    within_margin(analysis, 0)
}

pub fn least_unpopular(analysis: &Analysis) -> Result<Bits> {
    let mut margin = 0;
    loop {
        let found = within_margin(analysis, margin)?;
        if found.count() > 0 {
            return Ok(found);
        }
        margin += 1;
    }
}

/// The assignments that none beats by more than `margin`.
fn within_margin(analysis: &Analysis, margin: i32) -> Result<Bits> {
    let (table, all) = (&analysis.space.table, &analysis.space.all);
    let mut alive = all.clone();
    for a in 0..table.len {
        if alive.contains(a) {
            analysis.watch.check()?;
            // A rival that defeats one assignment usually defeats many.
            if let Some(rival) = table.first(a, Relation::loses_by(margin + 1), all, 0) {
                alive = table.row(rival, Relation::loses_by(-margin), &alive);
            }
        }
    }
    Ok(alive)
}
