//! How often the vertices of one group share an edge with those of another.

use crate::base::control::Control;
use crate::base::error::{Error, Result};
use crate::model::batch::Batch;

/// The number of groups that a byte tells apart.
pub const GROUPS: usize = 256;

/// A table of [`GROUPS`]² weights, row by row, where vertex v is in the group `group_of[v]`.
///
/// Each member spreads a weight of 1 over the other members of its edge, so large edges do not drown the
/// rest.
pub fn contacts(batch: Batch, group_of: &[u8], control: &Control) -> Result<Vec<f64>> {
    let (mut table, mut held, mut present) = (vec![0.0; GROUPS * GROUPS], [0.0; GROUPS], Vec::new());
    for slice in batch.slices(1 << 16) {
        control.check()?;
        for edge in slice.map(|edge| batch.edge(edge)).filter(|edge| edge.len() > 1) {
            for &vertex in edge {
                let missing = || Error::Input(format!("vertex {vertex} is in no group"));
                let group = usize::from(*group_of.get(vertex as usize).ok_or_else(missing)?);
                present.extend((held[group] == 0.0).then_some(group));
                held[group] += 1.0;
            }
            let share = 1.0 / (edge.len() - 1) as f64;
            for &a in &present {
                for &b in &present {
                    table[a * GROUPS + b] += share * held[a] * (held[b] - f64::from(u8::from(a == b)));
                }
            }
            present.drain(..).for_each(|group| held[group] = 0.0);
        }
    }
    Ok(table)
}
