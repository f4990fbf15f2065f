use std::collections::HashSet;

use super::*;
use crate::base::random::Seed;

fn repair(edges: &mut [Rows], seed: u128) -> Outcome {
    Repairer::repair_all(edges, Mend::All, &mut Seed(seed).rng("test", 0), &Control::new(1, None)).unwrap()
}

#[test]
fn loops_and_copies_of_two_sizes_become_simple_and_keep_their_degrees() {
    for seed in 0..20 {
        let mut pairs: Vec<u32> = (0..30).flat_map(|vertex| [vertex; 2]).collect();
        let mut triples: Vec<u32> = (0..40).flat_map(|row| [0, 10, 20].map(|base| base + row % 10)).collect();
        let outcome = repair(&mut [Rows::new(2, &mut pairs), Rows::new(3, &mut triples)], seed);
        assert_eq!((outcome.found, outcome.left), (60, 0));
        let edges: HashSet<_> = pairs.chunks(2).chain(triples.chunks(3)).collect();
        assert!(edges.len() == 70 && edges.iter().all(|edge| edge.is_sorted_by(|a, b| a < b)));
        assert!((0..30).all(|vertex| edges.iter().filter(|edge| edge.contains(&vertex)).count() == 6));
    }
}

/// A hub of 40,000 pairs among 120,000, with partners so few that most tries fail and are sifted.
#[test]
fn a_large_repair_is_simple_and_keeps_its_degrees() {
    let rng = &mut Seed(5).rng("test", 0);
    let mut pairs: Vec<u32> = (0..120_000)
        .flat_map(|row| [if row < 40_000 { 0 } else { 1 + row % 999 }, 1000 + rng.below(50_000) as u32])
        .collect();
    let mut balls = pairs.clone();
    let outcome = repair(&mut [Rows::new(2, &mut pairs)], 1);
    assert!(outcome.left == 0 && outcome.found > 10_000 && outcome.tries > 3 * outcome.found);
    assert_eq!(pairs.chunks(2).filter(|pair| pair[0] < pair[1]).collect::<HashSet<_>>().len(), 120_000);
    balls.sort_unstable();
    pairs.sort_unstable();
    assert!(balls == pairs);
}

#[test]
fn an_impossible_repair_ends_and_says_so() {
    assert_eq!(repair(&mut [Rows::new(3, &mut [0, 1, 2, 0, 1, 2, 0, 1, 3])], 1).left, 1);
}
