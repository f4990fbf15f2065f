//! Incidences in any order, gathered into edges.

use super::Rows;
use super::buckets::{PART, gather};
use super::reader::Verdict;
use crate::base::control::Control;
use crate::base::error::{Error, Result, try_vec};
use crate::base::memory::prefer_huge_pages;

const NO_MEMORY: &str = "there is no memory for more incidences; free some";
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

/// Runs of incidences that share the key of their edge. A file that goes edge by edge needs no sorting.
#[derive(Default)]
pub struct Grouping {
    ids: Vec<i64>,
    keys: Vec<i64>,
    starts: Vec<i64>,
}

#[inline]
fn make_room(items: &mut Vec<i64>, more: usize) -> Verdict {
    if items.capacity() - items.len() < more {
        items.try_reserve(more).map_err(|_| NO_MEMORY)?;
        prefer_huge_pages(items);
    }
    Ok(())
}

impl Grouping {
    /// Adds a member to the edge with this key.
    #[inline]
    pub fn push(&mut self, id: i64, key: i64) -> Verdict {
        if self.keys.last() != Some(&key) {
            make_room(&mut self.keys, 1).and(make_room(&mut self.starts, 2))?;
            self.keys.push(key);
            self.starts.push(self.ids.len() as i64);
        }
        make_room(&mut self.ids, 1)?;
        self.ids.push(id);
        Ok(())
    }

    /// The incidences so far.
    pub fn count(&self) -> usize {
        self.ids.len()
    }

    /// The edges. An error continues a sentence that starts with the file's name.
    pub fn into_rows(mut self, keys: Keys, control: &Control) -> Result<Rows> {
        self.starts.push(self.ids.len() as i64);
        let edges = match keys {
            Keys::Below(edges) if edges > self.ids.len() as u64 + FREE_EMPTY_EDGES => {
                return Err(Error::Input(format!(
                    "claims {edges} edges, nearly all of them empty; correct its header"
                )));
            }
            Keys::Below(edges) if edges != self.keys.len() as u64 || !self.keys.is_sorted() => edges,
            Keys::Occurring if !self.keys.is_sorted() => self.narrow_keys()?,
            _ => return Ok(Rows { ids: self.ids, offsets: self.starts }),
        };
        let edges = u32::try_from(edges)
            .map_err(|_| Error::Input("has too many edges to sort; list them in order".into()))?;
        let pairs_of = |part: usize, pairs: &mut Vec<(u32, i64)>| {
            for (&key, run) in
                self.keys[part * PART..].iter().zip(self.starts[part * PART..].windows(2)).take(PART)
            {
                pairs.extend(self.ids[run[0] as usize..run[1] as usize].iter().map(|&id| (key as u32, id)));
            }
            Ok(())
        };
        let (ids, mut offsets) = gather(edges as usize, self.keys.len().div_ceil(PART), pairs_of, control)?;
        if matches!(keys, Keys::Occurring) {
            offsets.dedup();
        }
        Ok(Rows { ids, offsets })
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
