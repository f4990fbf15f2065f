//! Edges as a file spells them.

/// Edge `e` is `ids[offsets[e]..offsets[e + 1]]`, in the file's order.
#[derive(Debug, PartialEq)]
pub struct Rows {
    /// The members of all edges.
    pub ids: Vec<i64>,
    /// Where each edge starts, and where the last one ends.
    pub offsets: Vec<i64>,
}

impl Default for Rows {
    fn default() -> Self {
        Self { ids: Vec::new(), offsets: vec![0] }
    }
}

impl Rows {
    /// Makes an edge of the ids pushed since the last one, even of none.
    pub(super) fn end_edge(&mut self) {
        self.offsets.push(self.ids.len() as i64);
    }
}
