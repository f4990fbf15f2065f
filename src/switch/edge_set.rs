//! A simple hypergraph that is being edited.

use super::table::EdgeTable;
use crate::base::error::{Error, Result, try_vec};
use crate::base::work::Work;
use crate::model::edges::{Edges, Rows};

struct Class<'a> {
    rows: Rows<'a>,
    table: EdgeTable,
    /// The index of its first edge, and the number of its rows that are filled.
    first: usize,
    len: usize,
}

/// Distinct edges, kept in the caller's [`Edges`] and numbered as there. The flag tells whether they are
/// kept distinct.
pub struct EdgeSet<'a>(Vec<Class<'a>>, bool);

impl<'a> EdgeSet<'a> {
    /// An empty set that can grow to fill `edges`.
    pub fn empty(edges: &'a mut Edges) -> Result<Self> {
        let mut next = 0;
        let class = |rows: Rows<'a>| {
            let (mut table, first) = (EdgeTable::default(), next);
            table.reset(rows.count(), rows.k);
            table.reserve(rows.count())?;
            next += rows.count();
            Ok(Class { rows, table, first, len: 0 })
        };
        edges.rows().into_iter().map(class).collect::<Result<_>>().map(|classes| Self(classes, true))
    }

    /// The set of `edges`. Each loop or parallel edge goes to `mend` with its class, until it is neither.
    /// There is no set if `mend` gives up by answering false. Unless `distinct`, parallel edges stay, and the
    /// set contains nothing.
    pub fn mended(
        edges: &'a mut Edges,
        distinct: bool,
        work: &mut Work,
        mut mend: impl FnMut(usize, &mut [u32], &mut Work) -> bool,
    ) -> Result<Option<Self>> {
        let mut set = Self(Self::empty(edges)?.0, distinct);
        for Class { rows, table, len, .. } in &mut set.0 {
            while *len < rows.count() {
                work.spend(rows.k)?;
                if !rows.is_looped(*len) && (!distinct || table.insert(rows.members, *len)) {
                    *len += 1;
                } else if !mend(rows.class, &mut rows.members[*len * rows.k..][..rows.k], work) {
                    return Ok(None);
                }
            }
        }
        Ok(Some(set))
    }

    /// The set of `edges`. Fails unless they are simple.
    pub fn of(edges: &'a mut Edges, work: &mut Work) -> Result<Self> {
        let set = Self::mended(edges, true, work, |_, _, _| false)?;
        set.ok_or_else(|| Error::Input("the edges hold a loop or a parallel edge".into()))
    }

    /// Whether `edges` are simple.
    pub fn is_simple(edges: &'a mut Edges, work: &mut Work) -> Result<bool> {
        Ok(Self::mended(edges, true, work, |_, _, _| false)?.is_some())
    }

    #[inline]
    fn class_of_size(&self, k: usize) -> usize {
        self.0.partition_point(|class| class.rows.k < k)
    }

    /// The number of edges.
    pub fn size(&self) -> usize {
        self.0.iter().map(|class| class.len).sum()
    }

    /// The number of edges of size `k` that can still be added.
    pub fn room(&self, k: usize) -> usize {
        let class = &self.0[self.class_of_size(k)];
        class.rows.count() - class.len
    }

    /// The class of an edge.
    #[inline]
    pub fn class_of(&self, index: usize) -> usize {
        self.0.partition_point(|class| class.first <= index) - 1
    }

    /// The vertices of an edge.
    #[inline]
    pub fn edge(&self, index: usize) -> &[u32] {
        let class = &self.0[self.class_of(index)];
        class.rows.edge(index - class.first)
    }

    /// Whether `edge`, of one of the set's sizes, is in it.
    #[inline]
    pub fn contains(&self, edge: &[u32]) -> bool {
        self.class_contains(self.class_of_size(edge.len()), edge)
    }

    /// Whether `edge` is in it, as one of this class.
    #[inline]
    pub fn class_contains(&self, class: usize, edge: &[u32]) -> bool {
        self.0[class].table.contains(self.0[class].rows.members, edge)
    }

    /// Adds `edge` unless it is there already. There must be room.
    pub fn push(&mut self, edge: &[u32]) {
        let class = self.class_of_size(edge.len());
        let Class { rows, table, len, .. } = &mut self.0[class];
        rows.set(*len, edge);
        *len += usize::from(table.insert(rows.members, *len));
    }

    /// Puts `edge`, which must be absent, in the place of edge `index`, which has its size.
    pub fn replace(&mut self, index: usize, edge: &[u32]) {
        let class = self.class_of(index);
        let Class { rows, table, first, .. } = &mut self.0[class];
        table.remove(rows.members, index - *first);
        rows.set(index - *first, edge);
        if self.1 {
            table.insert(rows.members, index - *first);
        }
    }

    /// For each of `n` vertices, the indices of its edges.
    pub fn incidence(&self, n: usize, work: &mut Work) -> Result<Vec<Vec<usize>>> {
        let mut incident = try_vec(Vec::new(), n)?;
        for index in 0..self.size() {
            work.spend(self.edge(index).len())?;
            self.edge(index).iter().for_each(|&vertex| incident[vertex as usize].push(index));
        }
        Ok(incident)
    }
}
