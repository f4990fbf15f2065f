//! Incidences in any order, gathered into edges.

use super::buckets::{PART, gather};
use super::fields::{NO_MEMORY, Verdict};
use super::rows::Rows;
use crate::base::control::Control;
use crate::base::error::{Error, Result, try_vec};
use crate::base::memory::{prefer_huge_pages, zeros};

/// The empty edges that a header may call for beyond one an incidence. Each takes memory on its word alone.
const FREE_EMPTY_EDGES: u64 = 1 << 24;

/// Which edges there are.
#[derive(Clone, Copy)]
pub enum Keys {
    /// One for each key that occurs, in ascending order.
    Occurring,
    /// One, perhaps empty, for each key from 0 to before this.
    Below(u64),
}

/// Incidences, each with the key of its edge. A file that goes edge by edge needs no sorting.
#[derive(Default)]
pub struct Grouping {
    ids: Vec<i64>,
    keys: Vec<i64>,
}

impl Grouping {
    /// Adds a member to the edge with this key.
    #[inline(always)]
    pub fn push(&mut self, id: i64, key: i64) -> Verdict {
        if self.ids.len() == self.ids.capacity() {
            self.grow()?;
        }
        self.ids.push(id);
        self.keys.push(key);
        Ok(())
    }

    #[cold]
    fn grow(&mut self) -> Verdict {
        for items in [&mut self.ids, &mut self.keys] {
            items.try_reserve(1).map_err(|_| NO_MEMORY)?;
            prefer_huge_pages(items);
        }
        Ok(())
    }

    /// The incidences so far.
    pub fn count(&self) -> usize {
        self.ids.len()
    }

    /// The edges. An error continues a sentence that starts with the file's name.
    pub fn into_rows(mut self, keys: Keys, control: &Control) -> Result<Rows> {
        let edges = match keys {
            Keys::Below(edges) if edges > self.ids.len() as u64 + FREE_EMPTY_EDGES => {
                return Err(Error::Input(format!(
                    "claims {edges} edges, nearly all of them empty; correct its header"
                )));
            }
            _ if self.keys.is_sorted() => return self.cut_in_place(keys),
            Keys::Below(edges) => edges,
            Keys::Occurring => self.narrow_keys()?,
        };
        let edges = u32::try_from(edges)
            .map_err(|_| Error::Input("has too many edges to sort; list them in order".into()))?;
        let pairs_of = |part: usize, pairs: &mut Vec<(u32, i64)>| {
            let rest = self.keys[part * PART..].iter().zip(&self.ids[part * PART..]);
            pairs.extend(rest.take(PART).map(|(&key, &id)| (key as u32, id)));
            Ok(())
        };
        let (ids, mut offsets) = gather(edges as usize, self.keys.len().div_ceil(PART), pairs_of, control)?;
        if matches!(keys, Keys::Occurring) {
            offsets.dedup();
        }
        Ok(Rows::of(ids, offsets))
    }

    /// The edges of incidences whose keys ascend.
    fn cut_in_place(self, keys: Keys) -> Result<Rows> {
        let runs = self.keys.chunk_by(|a, b| a == b);
        let edges = if let Keys::Below(edges) = keys { edges as usize } else { runs.clone().count() };
        let mut offsets = zeros::<i64>(edges + 1)?;
        for (index, run) in runs.enumerate() {
            offsets[1 + if let Keys::Below(_) = keys { run[0] as usize } else { index }] = run.len() as i64;
        }
        let mut end = 0;
        for offset in &mut offsets {
            end += *offset;
            *offset = end;
        }
        Ok(Rows::of(self.ids, offsets))
    }

    /// Moves the keys close to 0, in the same order, and returns a bound on them.
    fn narrow_keys(&mut self) -> Result<u64> {
        let (least, greatest) =
            self.keys.iter().fold((i64::MAX, i64::MIN), |(low, high), &key| (low.min(key), high.max(key)));
        if greatest.abs_diff(least) < 2 * self.keys.len() as u64 {
            self.keys.iter_mut().for_each(|key| *key -= least);
            return Ok(greatest.abs_diff(least) + 1);
        }
        let mut distinct = try_vec(0, self.keys.len())?;
        distinct.copy_from_slice(&self.keys);
        distinct.sort_unstable();
        distinct.dedup();
        self.keys.iter_mut().for_each(|key| *key = distinct.partition_point(|other| other < key) as i64);
        Ok(distinct.len() as u64)
    }
}
