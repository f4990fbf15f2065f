//! Every sampler repairs exactly its defects, and gives the same bytes on every path.

use std::collections::HashSet;

use super::boxes::Boxes;
use super::boxes::allocation::Allocation;
use super::shuffle::Shuffle;
use super::*;
use crate::base::work::Work;
use crate::model::degrees::{by_rank, runs, totals};
use crate::model::edges::Edges;
use crate::model::edges::has_loop;

/// Makes a sampler from a setting and from whether it is to number its balls in 64 bits.
type Make<'a> = &'a dyn Fn(Setting, bool) -> Box<dyn Blocks>;

fn list(make: Make, isa: Isa, wide: bool, mend: Mend, threads: usize) -> (Edges, Outcome) {
    let blocks = make(Setting { mend, block_edges: 1 << 11, isa, ..Setting::new(Seed(7)) }, wide);
    let control = Control::new(threads, None);
    assert!(blocks.num_blocks() > 8);
    assert_eq!(
        &driver::count(&*blocks, &[0..0, 0..blocks.num_blocks()], &control).unwrap()[1],
        blocks.sizes()
    );
    driver::list_all(&*blocks, &control).unwrap()
}

fn defects(edges: &Edges) -> u64 {
    let mut seen = HashSet::new();
    edges.iter().filter(|edge| has_loop(edge) || !seen.insert(*edge)).count() as u64
}

/// Returns a digest of the repaired edges.
fn check(histogram: &[(u64, u64)], make: Make) -> u32 {
    let isas = Vec::from_iter(Isa::available().into_iter().map(|(_, isa)| isa));
    let (raw, _) = list(make, isas[isas.len() - 1], false, Mend::Nothing, 1);
    let (edges, outcome) = list(make, isas[isas.len() - 1], false, Mend::All, 1);
    assert!(outcome.found > 100 && outcome.left == 0, "{outcome:?}");
    assert_eq!((defects(&raw), defects(&edges)), (outcome.found, 0));
    let mut degrees = vec![0; totals(histogram).0 as usize];
    edges.members.iter().for_each(|&vertex| degrees[vertex as usize] += 1);
    assert!(degrees.into_iter().eq(by_rank(histogram)));
    for (isa, wide) in isas.into_iter().flat_map(|isa| [(isa, false), (isa, true)]) {
        assert!(list(make, isa, wide, Mend::All, 3) == (edges.clone(), outcome));
    }
    crc32fast::hash(&Vec::from_iter(edges.members.iter().flat_map(|vertex| vertex.to_le_bytes())))
}

fn histogram(hubs: u64) -> [(u64, u64); 5] {
    [(hubs, 12), (400, 40), (60, 300), (9, 2000), (2, 19_000)]
}

#[test]
fn boxes_repair_exactly_their_parallel_edges_and_keep_their_bytes() {
    let digests = [(2, 1500), (3, 3000), (4, 6000)].map(|(k, hubs)| {
        check(&histogram(hubs), &|setting, wide| {
            let control = Control::new(1, None);
            let allocation = Allocation::best(&runs(histogram(hubs)), k, &mut Work::new(&control)).unwrap().0;
            let mut boxes = Boxes::new(allocation, k, setting, &control).unwrap();
            boxes.wide = wide;
            Box::new(boxes)
        })
    });
    assert_eq!(digests, [788_188_948, 968_571_441, 2_628_012_955]);
}

/// The hub's block is large enough for its tries to be sifted.
#[test]
fn a_hub_is_repaired_and_keeps_its_bytes() {
    let histogram = [(40_000, 1), (20_000, 2), (50, 200), (3, 90_000)];
    let control = Control::new(1, None);
    let boxes = check(&histogram, &|setting, wide| {
        let allocation = Allocation::best(&runs(histogram), 3, &mut Work::new(&control)).unwrap().0;
        let mut boxes = Boxes::new(allocation, 3, setting, &control).unwrap();
        boxes.wide = wide;
        Box::new(boxes)
    });
    let shuffle = check(&histogram, &|setting, wide| {
        let sizes = [(2, 90_000), (3, 60_000)].into_iter().collect();
        let mut shuffle = Shuffle::new(runs(histogram), &sizes, setting).unwrap();
        shuffle.wide = wide;
        Box::new(shuffle)
    });
    assert_eq!([boxes, shuffle], [1_571_245_076, 2_427_295_311]);
}

#[test]
fn the_shuffle_repairs_exactly_its_loops_and_parallel_edges_and_keeps_its_bytes() {
    let mixed = [(1, 40), (2, 20_000), (3, 12_000), (8, 3000), (70, 100), (960, 1)];
    let digests = [&[(2, 54_000)][..], &[(3, 36_000)], &mixed].map(|sizes| {
        check(&histogram(1500), &|setting, wide| {
            let mut shuffle =
                Shuffle::new(runs(histogram(1500)), &sizes.iter().copied().collect(), setting).unwrap();
            shuffle.wide = wide;
            Box::new(shuffle)
        })
    });
    assert_eq!(digests, [3_865_372_603, 1_280_403_715, 3_498_100_849]);
}
