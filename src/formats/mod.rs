//! Parsing and formatting text files, one module a format.
//!
//! The line parsers take a file in pieces that end with a line, so memory follows the piece. Decoding,
//! and the choice of format and delimiter, are the caller's.

pub mod edge_list;
pub mod fields;
pub mod formatter;
pub mod hif;
pub mod hmetis;
pub mod json;

/// Edges as a file spells them: edge `e` is `ids[offsets[e]..offsets[e + 1]]`, in the file's order.
#[derive(Debug, PartialEq)]
pub struct Rows {
    /// The members of all edges.
    pub ids: Vec<i64>,
    /// Where each edge starts, and where the last one ends.
    pub offsets: Vec<i64>,
}

impl Rows {
    fn new() -> Self {
        Self { ids: Vec::new(), offsets: vec![0] }
    }

    /// Makes an edge of the ids pushed since the last one, if there are any.
    fn end_edge(&mut self) {
        if self.offsets.last() != Some(&(self.ids.len() as i64)) {
            self.offsets.push(self.ids.len() as i64);
        }
    }
}
