//! Seating the vertices in communities that the caller chose. The order of the seats is PROMISED.

use std::ops::Range;
use std::sync::Arc;

use super::{Group, Groups};
use crate::base::control::Control;
use crate::base::error::{Result, grouped, try_push};
use crate::base::memory::zeros;
use crate::blocks::Setting;
use crate::blocks::cohorts::Cohort;
use crate::model::degrees::{by_rank, totals};
use crate::permute::order::{Order, look_up};
use crate::permute::prefetch;

/// The vertices that one task takes, at least.
const SLICE: usize = 1 << 18;

impl Groups {
    /// Sorts the vertices, whose positive degrees are in `histogram`, by their `labels`.
    pub fn given(
        histogram: &[(u64, u64)],
        labels: &[u32],
        setting: &Setting,
        control: &Control,
    ) -> Result<Self> {
        let (n, order, isa) = (totals(histogram).0 as usize, &setting.order, setting.isa);
        let what = || format!("planting communities on {} vertices", grouped(n as u64));
        control.require_memory(16 * n as u64, what, "use fewer vertices")?;
        let count = labels.iter().max().map_or(0, |&label| label as usize + 1);
        // Each task has a counter for each community. The sort is stable, so their number does not show.
        let step = n.div_ceil(control.threads().min(n / (8 * count).max(SLICE)).max(1)).max(1);
        let slices: Vec<_> = (0..n).step_by(step).map(|first| first..n.min(first + step)).collect();
        let scan = |ranks: Range<usize>, visit: &mut dyn FnMut(&[u32], &[u32])| {
            let (mut vertices, mut labelled) = (Vec::new(), Vec::new());
            for first in ranks.clone().step_by(1 << 13) {
                control.check()?;
                vertices.clear();
                vertices.extend(first as u32..ranks.end.min(first + (1 << 13)) as u32);
                order.look_up(isa, &mut vertices);
                labelled.clone_from(&vertices);
                look_up(labels, &mut labelled);
                visit(&vertices, &labelled);
            }
            Ok(())
        };
        let counts = control.map(
            slices.clone(),
            || (),
            |(), ranks| {
                let mut counts = vec![0u32; count];
                scan(ranks, &mut |_, labels| labels.iter().for_each(|&label| counts[label as usize] += 1))?;
                Ok(counts)
            },
        )?;
        let size = |label: usize| counts.iter().map(|counts| counts[label] as usize).sum::<usize>();
        let mut by_size: Vec<_> =
            (0..count).map(|label| (size(label), label)).filter(|pair| pair.0 > 0).collect();
        by_size.sort_unstable();

        let (mut seated, mut degrees) = (zeros::<u32>(n)?, zeros::<u32>(n)?);
        let mut places: Vec<Vec<(&mut [u32], &mut [u32])>> =
            slices.iter().map(|_| (0..count).map(|_| Default::default()).collect()).collect();
        let (mut vertices, mut balls) = (&mut seated[..], &mut degrees[..]);
        for &(_, label) in &by_size {
            for (places, counts) in places.iter_mut().zip(&counts) {
                let place = vertices
                    .split_off_mut(..counts[label] as usize)
                    .zip(balls.split_off_mut(..counts[label] as usize));
                places[label] = place.expect("one place a vertex");
            }
        }
        control.map(
            slices.into_iter().zip(places).collect(),
            || (),
            |(), (ranks, mut places)| {
                let mut degrees = by_rank(histogram).skip(ranks.start);
                scan(ranks, &mut |vertices, labels| {
                    for (at, (&vertex, degree)) in vertices.iter().zip(&mut degrees).enumerate() {
                        if let Some(&ahead) = labels.get(at + 16) {
                            prefetch(places[ahead as usize].0, 0);
                            prefetch(places[ahead as usize].1, 0);
                        }
                        let (vertices, balls) = &mut places[labels[at] as usize];
                        *vertices.split_off_first_mut().expect("counted above") = vertex;
                        *balls.split_off_first_mut().expect("counted above") = degree as u32;
                    }
                })
            },
        )?;

        let (mut groups, mut cohorts, mut first) = (Vec::new(), Vec::new(), 0);
        let rng = &mut setting.seed.rng("communities", 0);
        for (size, label) in by_size {
            let start = cohorts.len();
            for same in degrees[first..first + size].chunk_by(u32::eq) {
                rng.shuffle_quickly(&mut seated[first..][..same.len()]);
                let (count, degree) = (same.len() as u32, same[0]);
                try_push(
                    &mut cohorts,
                    Cohort {
                        first: first as u32,
                        count,
                        copies: 1,
                        group: label as u32,
                        degree,
                        balls: degree,
                    },
                )?;
                first += same.len();
            }
            groups.extend(Group::of(&cohorts, start));
        }
        Ok(Self { seats: Order::Table(Arc::new(seated)), groups, cohorts })
    }
}
