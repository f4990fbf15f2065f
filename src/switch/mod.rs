//! Tables of edges, and the switches that change edges while every degree and size stays.

pub mod edge_set;
pub mod exchange;
pub mod havel_hakimi;
pub mod repair;
pub mod scope;
pub mod simplify;
pub mod table;
pub mod trade;

/// Writes the sorted `edge` with `new` in place of one `old`, still sorted; false if it holds `new` already.
#[inline(always)]
pub fn substitute(edge: &[u32], old: u32, new: u32, result: &mut Vec<u32>) -> bool {
    if edge.len() <= 8 {
        // Without calls, and with few branches to mispredict.
        let from = edge.iter().filter(|&&vertex| vertex < old).count();
        if result.len() != edge.len() {
            result.resize(edge.len(), 0);
        }
        let mut before = 0;
        for (at, member) in result[..edge.len()].iter_mut().enumerate() {
            let next = if at + 1 < edge.len() { edge[at + usize::from(at >= from)] } else { u32::MAX };
            (*member, before) = (new.clamp(before, next), next);
        }
        return edge.iter().fold(edge.get(from) == Some(&old), |fits, &vertex| fits & (vertex != new));
    }
    let (Ok(from), Err(to)) = (edge.binary_search(&old), edge.binary_search(&new)) else { return false };
    result.clear();
    result.extend_from_slice(edge);
    let to = if from < to {
        result.copy_within(from + 1..to, from);
        to - 1
    } else {
        result.copy_within(to..from, to + 1);
        to
    };
    result[to] = new;
    true
}
