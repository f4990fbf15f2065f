//! Text that people put among labelled edges: titles, headings, totals, and a note here and there.
//!
//! Rows of any length have no columns to tell it by. It shows in a label that no ordinary place holds.

use super::kinds::{is_phrase, is_total, words};
use crate::base::message::argument;

/// Where more than one edge in so many is odd in the same way, that is how the data are.
const RARE: usize = 3;

/// A label alone in its row, unless another such label is in a larger edge too, and so is a vertex.
fn heading(labels: &[String], edges: &[&[i64]]) -> Option<usize> {
    let (alone, larger): (Vec<&[i64]>, Vec<_>) = edges.iter().partition(|edge| edge.len() == 1);
    let mut is_member = vec![false; labels.len()];
    larger.into_iter().flatten().for_each(|&label| is_member[label as usize] = true);
    let is_stray = RARE * alone.len() <= edges.len() && !alone.iter().any(|edge| is_member[edge[0] as usize]);
    alone.first().filter(|_| is_stray).map(|edge| edge[0] as usize)
}

/// The word Total at the start of the last row, and nowhere else.
fn total(labels: &[String], edges: &[&[i64]]) -> Option<usize> {
    let first = edges.last()?.first()?;
    let count = || edges.iter().copied().flatten().filter(|&label| label == first).count();
    (is_total(&labels[*first as usize]) && count() == 1).then_some(*first as usize)
}

/// A phrase that only ever ends a row, and is two words longer than any label that does not.
fn note(labels: &[String], edges: &[&[i64]]) -> Option<usize> {
    labels.iter().find(|label| label.contains(' '))?;
    let counts: Vec<_> = labels.iter().map(|label| words(label)).collect();
    let inner = edges.iter().filter_map(|edge| edge.split_last()).flat_map(|(_, inner)| inner);
    let most = inner.map(|&label| counts[label as usize]).max()?;
    labels.iter().position(|label| is_phrase(label, most + 1))
}

/// Among the edges from the start of a file, or from `is_all` of it: a label to doubt, and the words after it.
pub fn stray(labels: &[String], edges: &[&[i64]], is_all: bool) -> Option<(usize, String)> {
    (edges.len() >= RARE).then_some(())?;
    let (stray, reason, way_out) = None
        .or_else(|| {
            Some((
                heading(labels, edges)?,
                "it stands alone and is in no other edge",
                "a title or a note, put # before it",
            ))
        })
        .or_else(|| {
            Some((
                total(labels, edges).filter(|_| is_all)?,
                "only the last row has it",
                "a sum, remove its row",
            ))
        })
        .or_else(|| {
            Some((note(labels, edges)?, "it is longer than the other labels", "a note, remove it"))
        })?;
    let as_text = argument("ids", "text");
    Some((
        stray,
        format!("was read as a vertex, but {reason}; if it is {way_out}, and if not, pass {as_text}"),
    ))
}
