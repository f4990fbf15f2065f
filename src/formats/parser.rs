//! The one interface of the line parsers.

use super::fields::{Refusal, Verdict, show};
use super::grouping::{Grouping, Keys};
use super::rows::Rows;
use crate::base::message::place;

/// What a parser has found. The caller takes the rows and the labels as they come.
#[derive(Default)]
pub struct Found {
    /// The number of the line at hand, from 1.
    pub line: u64,
    /// Complete edges.
    pub rows: Rows,
    /// Incidences that wait for the end of the file, as they may come in any order.
    pub(super) incidences: Grouping,
    /// Set at the end, if those are to be gathered into edges.
    pub(super) keys: Option<Keys>,
    /// Labels, in the order of their ids.
    pub labels: Vec<String>,
    /// The names that the roles of the rows index. Without roles there are none.
    pub role_names: Vec<String>,
    /// The members that a parser keeps to itself until the end of the file.
    pub(super) held: usize,
    /// The vertices that the file declares.
    pub vertices: u32,
    /// What the file calls the vertex that is 0 in the rows.
    pub first_id: u8,
    /// The edges that the file declares. Nothing is allocated on its word.
    pub edges: u64,
    /// Whether weights were passed over.
    pub weighted: bool,
    /// What else was, in words.
    pub left_out: Vec<&'static str>,
    /// A guess that the user must hear of.
    pub doubt: Option<String>,
    /// Whether parsing failed at a field that would do as a label.
    pub met_label: bool,
}

impl Found {
    /// The number of incidences that wait for the end of the file.
    pub fn waiting(&self) -> usize {
        self.incidences.count() + self.held
    }

    /// Notes that the file has `what`, if it `does`.
    #[inline]
    pub(super) fn leave_out(&mut self, what: &'static str, does: bool) {
        if does && !self.left_out.contains(&what) {
            self.left_out.push(what);
        }
    }

    /// Keeps a doubt about some `text` in the line at hand, if it is the first.
    #[cold]
    pub(super) fn suspect(&mut self, text: &[u8], why: &str) {
        let line = self.line;
        self.doubt
            .get_or_insert_with(|| format!("{}: {} {why}", place(format_args!("line {line}")), show(text)));
    }
}

/// One layout of text.
pub trait Parser: Send + Sync {
    /// Comes before the first line.
    fn start(&mut self, _found: &mut Found) {}

    /// Takes the next line, blank or not, without its end.
    fn line(&mut self, line: &[u8], found: &mut Found) -> Verdict;

    /// Comes before the caller takes the rows and the labels.
    fn end_piece(&mut self, _found: &mut Found) {}

    /// Ends the file. A refusal continues a sentence that starts with the file's name.
    fn finish(&mut self, found: &mut Found) -> Verdict;

    /// Comes after the incidences that waited have become rows.
    fn gathered(&mut self, _found: &mut Found) {}

    /// Whether the lines so far, whose edges are all in `found`, start a longer file of this layout.
    fn is_under_way(&self, _found: &Found) -> bool {
        true
    }
}

/// The refusal of a file that ends before its header is borne out.
pub fn truncated(promised: String, present: u64) -> Refusal {
    format!(
        "is truncated: its header promises {promised}, and it has {present}; copy it again, or correct the \
         header"
    )
}

/// A sum that is the same for two multisets of pairs and, but for a chance of 2⁻⁶⁴, for no others.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct PairSum(u64);

impl PairSum {
    /// Adds a pair of numbers below 2³².
    pub fn add(&mut self, first: i64, second: i64) {
        let mut mixed = ((first as u64) << 32 | second as u64) ^ 0x9e37_79b9_7f4a_7c15;
        for _ in 0..2 {
            let wide = u128::from(mixed) * 0xd6e8_feb8_6659_fd93;
            mixed = wide as u64 ^ (wide >> 64) as u64;
        }
        self.0 = self.0.wrapping_add(mixed);
    }
}
