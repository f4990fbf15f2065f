//! Small communities of a graph, which may be complete. All is PROMISED.
//!
//! Erdős and Gallai's condition tells exactly what they can hold, and a construction then cannot fail.

use super::Group;
use crate::base::control::Control;
use crate::base::error::Result;
use crate::base::partition_point;
use crate::base::random::Rng;
use crate::base::work::Work;
use crate::blocks::cohorts::{self, Cohort, Division, Spread, capped, histogram};
use crate::model::degrees::{Histogram, erdos_gallai_violation, totals};
use crate::model::sizes::Sizes;
use crate::permute::Isa;
use crate::switch::havel_hakimi::havel_hakimi;
use crate::switch::trade::{LARGEST_STIRRED, stir_graph};

/// The rounds of trades after the construction.
const ROUNDS: usize = 16;

/// Whether `group` is such a community.
pub fn is_small(group: &Group, sizes: &Sizes) -> bool {
    sizes.single() == Some(2) && group.size <= LARGEST_STIRRED
}

/// The most even degrees with the sum `total` that lie below those of `cohorts`, which fall. If any such
/// degrees are a graph's, these are.
fn levelled(cohorts: &[Cohort], total: u64) -> Histogram {
    let level = partition_point(0..cohorts[0].balls.into(), |cap| capped(cohorts, cap as u32 + 1) <= total);
    let raised = total - capped(cohorts, level as u32);
    let (high, low) = cohorts.split_at(cohorts.partition_point(|cohort| u64::from(cohort.balls) >= level));
    let top = [(level + 1, raised), (level, capped(high, 1) - raised)];
    top.into_iter().filter(|run| run.1 > 0).chain(histogram(low, |cohort| cohort.count)).collect()
}

/// The most balls that the edges inside can use.
pub fn room(cohorts: &[Cohort]) -> u64 {
    let fits = |edges: u64| erdos_gallai_violation(&levelled(cohorts, 2 * edges)).is_none();
    let most = cohorts::volume(cohorts) / 2;
    2 * if fits(most) { most } else { partition_point(1..most, fits) - 1 }
}

/// Takes `wanted` balls, at most the [`room`], that are the degrees of a graph. Hubs give less where they must.
pub fn divide(cohorts: &[Cohort], wanted: u64, (spread, mut cap): (Spread, u32), rng: &mut Rng) -> Division {
    while capped(cohorts, cap) >= wanted {
        let division = cohorts::divide(cohorts, wanted, (spread, cap), rng);
        if erdos_gallai_violation(&histogram(&division.given, |cohort| cohort.count)).is_none() {
            return division;
        }
        cap = division.given[0].balls - division.given[0].balls.div_ceil(32);
    }
    cohorts::divide(cohorts, wanted, (Spread::Level, u32::MAX), rng)
}

/// Whether a shuffle would need so much repair that the construction is quicker, and fairer.
pub fn is_dense(inner: &[Cohort]) -> bool {
    inner.first().is_some_and(|top| 4 * u64::from(top.balls) > capped(inner, 1))
}

/// Fills `rows` with a random graph on the vertices of `inner`, which are numbered from `first`.
pub fn build(
    inner: &[Cohort],
    first: u32,
    rows: &mut [u32],
    isa: Isa,
    rng: &mut Rng,
    control: &Control,
) -> Result<()> {
    let degrees = histogram(inner, |cohort| cohort.count);
    havel_hakimi(&degrees, rows, rng, &mut Work::new(control))?;
    isa.vectorized(
        #[inline(always)]
        || stir_graph(rows, totals(&degrees).0 as usize, ROUNDS, rng),
    );
    rows.iter_mut().for_each(|vertex| *vertex += first);
    Ok(())
}
