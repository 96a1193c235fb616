//! A majority row at n = 7 on each back end, beside a plain loop. Run by `cargo bench`.

use criterion::{Criterion, criterion_group, criterion_main};
use majrs::census::sampling::Culture;
use majrs::kernel::Backend;
use majrs::kernel::table::Relation;
use majrs::profile::Classic;
use majrs::random::Random;
use majrs::space::Space;
use majrs::space::permutations::Permutations;

fn row(criterion: &mut Criterion) {
    let rankings = Culture::Impartial.sample(7, &mut Random::new(0, 0));
    let profile = Classic::new(7, rankings.into_iter().map(|house| house as u8).collect());
    let all = Permutations::of(7);
    let plain = || (0..all.len).filter(|&b| profile.margin(all.get(17), all.get(b)) > 0).count();
    criterion.bench_function("row/plain loop", |bencher| bencher.iter(plain));
    for backend in Backend::available() {
        let space = Space::classic(backend, profile.clone());
        let wins = || space.table.count(17, Relation::BEATS, &space.all);
        assert_eq!(wins(), plain());
        criterion.bench_function(&format!("row/{}", backend.name()), |bencher| bencher.iter(wins));
    }
}

criterion_group!(benches, row);
criterion_main!(benches);
