//! The largest optimal support of a tiny symmetric game, by exact integer pivoting.
//!
//! Optimal lotteries are the rays of the cone of weights `p >= 0` with slacks `s = p·A >= 0`. By
//! Tucker's theorem, exactly one of `p[i]` and `s[i]` is positive somewhere in it. So each open
//! `p[i]` is maximised by Bland's rule, until a ray raises it or none can.

const MAX_STRATEGIES: usize = 128;

/// Row `r` reads: `scale * basic[r] = Σ entries[r][c] * free[c]`. Weight `i` is variable `i`, and
/// its slack is variable `size + i`.
struct Dictionary {
    size: usize,
    entries: Vec<i64>,
    scale: i64,
    basic: Vec<usize>,
    free: Vec<usize>,
}

impl Dictionary {
    fn at(&self, row: usize, column: usize) -> i64 {
        self.entries[row * self.size + column]
    }

    /// Bareiss's step, whose divisions are exact. `None` on overflow.
    fn pivot(&mut self, row: usize, column: usize) -> Option<()> {
        let size = self.size;
        let sign = self.at(row, column).signum();
        let scale = self.at(row, column).checked_abs()?;
        let mut lead = [0; MAX_STRATEGIES];
        for (to, from) in lead.iter_mut().zip(&self.entries[row * size..][..size]) {
            *to = from.checked_mul(sign)?;
        }
        // An exact division is a shift, and a multiplication by the odd part's inverse mod 2^64.
        let shift = self.scale.trailing_zeros();
        let odd = self.scale >> shift;
        let inverse =
            (0..5).fold(odd, |x, _| x.wrapping_mul(2i64.wrapping_sub(odd.wrapping_mul(x))));
        let mut exact = true;
        for (index, entries) in self.entries.chunks_exact_mut(size).enumerate() {
            if index == row {
                entries.iter_mut().zip(lead).for_each(|(entry, lead)| *entry = lead.wrapping_neg());
                entries[column] = sign * self.scale;
                continue;
            }
            let factor = entries[column];
            for (entry, &lead) in entries.iter_mut().zip(&lead) {
                let wide =
                    i128::from(*entry) * i128::from(scale) - i128::from(factor) * i128::from(lead);
                *entry = ((wide >> shift) as i64).wrapping_mul(inverse);
                exact &= i128::from(*entry) * i128::from(self.scale) == wide && *entry != i64::MIN;
            }
            entries[column] = sign * factor;
        }
        self.scale = scale;
        std::mem::swap(&mut self.basic[row], &mut self.free[column]);
        exact.then_some(())
    }
}

/// Which strategies some optimal lottery uses. `None` if the game is too large for 64 bits.
pub fn support(size: usize, game: &[i32]) -> Option<Vec<bool>> {
    if game.chunks_exact(size).all(|row| row.iter().sum::<i32>() == 0) {
        return Some(vec![true; size]);
    }
    if size > MAX_STRATEGIES {
        return None;
    }
    let mut dictionary = Dictionary {
        size,
        entries: game.iter().map(|&payoff| -i64::from(payoff)).collect(),
        scale: 1,
        basic: (size..2 * size).collect(),
        free: (0..size).collect(),
    };
    // A variable known to be positive somewhere needs no sign: adding that ray mends it.
    let mut positive = vec![false; 2 * size];
    let mut order: Vec<usize> = (0..size).collect();
    order
        .sort_by_cached_key(|&i| -game[i * size..][..size].iter().map(|p| p.signum()).sum::<i32>());
    let mut priority = vec![0; size];
    order.iter().enumerate().for_each(|(place, &strategy)| priority[strategy] = place);
    let bland = |variable: usize| (variable / size, priority[variable % size]);
    for &goal in &order {
        while !positive[goal] && !positive[size + goal] {
            let Dictionary { basic, free, .. } = &dictionary;
            let column = match basic.iter().position(|&variable| variable == goal) {
                Some(row) => {
                    (0..size).filter(|&c| dictionary.at(row, c) > 0).min_by_key(|&c| bland(free[c]))
                }
                None => free.iter().position(|&variable| variable == goal),
            };
            let Some(column) = column else {
                positive[size + goal] = true;
                break;
            };
            let blocking =
                (0..size).filter(|&r| dictionary.at(r, column) < 0 && !positive[basic[r]]);
            if let Some(row) = blocking.min_by_key(|&r| bland(basic[r])) {
                dictionary.pivot(row, column)?;
            } else {
                positive[free[column]] = true;
                (0..size).for_each(|r| positive[basic[r]] |= dictionary.at(r, column) > 0);
            }
        }
    }
    positive.truncate(size);
    Some(positive)
}
