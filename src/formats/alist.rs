//! MacKay's alist: `n m`, the two largest degrees, both lists of degrees, each vertex's edges and each
//! edge's vertices. Lists count from 1, and may be padded with 0. The degrees cut them, not the line ends.
//! Radford Neal's programs write the same with the edges first.

use super::fields::{Verdict, Word, Words, header_numbers, is_comment, narrow, show};
use super::parser::{Found, PairSum, Parser, truncated};

const HEADER_WANTED: &str = "no alist header; start with the numbers of vertices and edges and, on a line \
                             of their own, the largest degree and size";

/// Parses one such file.
#[derive(Default)]
pub struct Alist {
    edges_first: bool,
    header: Vec<u32>,
    /// The length of each list, in the file's order.
    lengths: Vec<u32>,
    list: usize,
    members: Vec<i64>,
    by_vertex: PairSum,
    by_edge: PairSum,
}

impl Alist {
    /// For a file whose header, degrees and lists have the edges first, or else the vertices.
    pub fn new(edges_first: bool) -> Self {
        Self { edges_first, ..Self::default() }
    }

    fn push_length(&mut self, word: Word, largest: u32) -> Verdict {
        let length = word.number.filter(|&length| length <= i64::from(largest)).ok_or_else(|| {
            format!("{} is not a degree from 0 to the header's {largest}; correct it", show(word.text))
        })?;
        self.lengths.push(length as u32);
        Ok(())
    }

    fn push_entry(&mut self, word: Word, n: u32, m: u32) -> Verdict {
        if self.list == self.lengths.len() {
            return Err("the lists hold more than their degrees promise; correct the degrees".into());
        }
        let (own, others) = self.list.checked_sub(n as usize).map_or((self.list, m), |own| (own, n));
        if self.is_at_an_edge() {
            let vertex = word.index("a vertex", 1, others)?;
            self.by_edge.add(vertex, own as i64);
            self.members.push(vertex);
        } else {
            self.by_vertex.add(own as i64, word.index("an edge", 1, others)?);
        }
        self.lengths[self.list] -= 1;
        Ok(())
    }

    fn is_at_an_edge(&self) -> bool {
        (self.list < self.header[0] as usize) == self.edges_first
    }

    fn close_full_lists(&mut self, found: &mut Found) {
        while self.lengths.get(self.list) == Some(&0) {
            if self.is_at_an_edge() {
                found.rows.ids.append(&mut self.members);
                found.rows.end_edge();
            }
            self.list += 1;
        }
    }
}

impl Parser for Alist {
    fn line(&mut self, line: &[u8], found: &mut Found) -> Verdict {
        let line = line.trim_ascii();
        if line.is_empty() || is_comment(line) {
            return Ok(());
        }
        let &[n, m, largest_degree, largest_size] = &self.header[..] else {
            let Some(&[first, second]) = header_numbers(line).as_deref() else {
                return Err(format!("{} is {HEADER_WANTED}", show(line)));
            };
            self.header.extend([narrow(first, "in a list")?, narrow(second, "in a list")?]);
            let edges = usize::from(!self.edges_first);
            (found.vertices, found.edges) = (self.header[1 - edges], self.header[edges].into());
            return Ok(());
        };
        let lists = n as usize + m as usize;
        for word in Words(line) {
            if self.lengths.len() < lists {
                self.push_length(
                    word,
                    if self.lengths.len() < n as usize { largest_degree } else { largest_size },
                )?;
            } else if word.number != Some(0) {
                self.push_entry(word, n, m)?;
            }
            if self.lengths.len() == lists {
                self.close_full_lists(found);
            }
        }
        Ok(())
    }

    fn finish(&mut self, found: &mut Found) -> Verdict {
        let lists = u64::from(found.vertices) + found.edges;
        if self.header.len() < 4 {
            Err(format!("has {HEADER_WANTED}"))
        } else if (self.list as u64) < lists {
            Err(truncated(format!("{lists} lists"), self.list as u64))
        } else if self.by_vertex != self.by_edge {
            Err("has lists of vertices and of edges that disagree; write it again".into())
        } else {
            Ok(())
        }
    }

    fn is_under_way(&self, found: &Found) -> bool {
        // Until the lists begin, there are at most six lines; an edge list has gone through many more.
        self.list > 0 || found.line <= 6
    }
}
