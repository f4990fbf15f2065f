//! A header, then one edge a line: hMETIS, PaToH, PACE's hitting sets and SimpleHypergraphs.jl's HGF.

use super::fields::{Refusal, Verdict, Word, Words, header_numbers, is_comment, narrow, show, whole_number};
use super::parser::{Found, Parser, truncated};
use crate::base::message::counted;

const TRIPLE_QUOTE: &[u8] = br#"""""#;

/// Which of the formats.
#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    /// `m n [weights]`; vertex weights follow the edges, a line each.
    Hmetis,
    /// `base n m pins [weights [constraints]]`; vertex weights follow, on any number of lines.
    Patoh,
    /// `p hs n m`, with comments that start with `c`.
    Pace,
    /// `n m`, with members as `vertex=weight`. A comment in `"""` may come first.
    Hgf,
}

impl Kind {
    fn header_wanted(self) -> &'static str {
        match self {
            Self::Hmetis => "no hMETIS header; start with the numbers of edges and vertices",
            Self::Patoh => "no PaToH header; start with 0 or 1, and the numbers of vertices, edges and pins",
            Self::Pace => "no PACE header; start with \"p hs\" and the numbers of vertices and edges",
            Self::Hgf => "no HGF header; start with the numbers of vertices and edges",
        }
    }
}

#[derive(Clone, Copy, Default)]
struct Header {
    base: i64,
    edges: u64,
    vertices: u64,
    pins: Option<u64>,
    edge_weights: bool,
    vertex_weights: u64,
}

impl Header {
    fn parse(kind: Kind, line: &[u8]) -> Result<Self, Refusal> {
        let wrong = || format!("{} is {}", show(line), kind.header_wanted());
        // PACE's first test instances name the problem last.
        let early = line.strip_suffix(b"hs").filter(|_| kind == Kind::Pace);
        let mut words = Words(early.unwrap_or(line));
        // PACE's graphs have the same layout, with two vertices a line.
        let mut next_is = |texts: &[&[u8]]| words.next().is_some_and(|word| texts.contains(&word.text));
        let problems: [&[u8]; 6] = [b"hs", b"ds", b"tw", b"td", b"tdp", b"cep"];
        if kind == Kind::Pace && !(next_is(&[b"p"]) && (early.is_some() || next_is(&problems))) {
            return Err(wrong());
        }
        let plain = |vertices, edges| Self { base: 1, edges, vertices, ..Self::default() };
        Ok(match (kind, &header_numbers(words.0).ok_or_else(wrong)?[..]) {
            (Kind::Hmetis, &[m, n]) | (Kind::Pace | Kind::Hgf, &[n, m]) => plain(n, m),
            (Kind::Hmetis, &[m, n, flags @ (0 | 1 | 10 | 11)]) => {
                Self { edge_weights: flags % 10 == 1, vertex_weights: n * (flags / 10), ..plain(n, m) }
            }
            (Kind::Hmetis, &[_, _, flags]) => {
                return Err(format!("the weight format is {flags}; use 0, 1, 10 or 11"));
            }
            (Kind::Patoh, &[base @ 0..=1, n, m, pins, ref rest @ ..]) => {
                let (flags, constraints) = (*rest.first().unwrap_or(&0), *rest.get(1).unwrap_or(&1));
                if flags > 3 {
                    return Err(format!("the weight scheme is {flags}; use 0, 1, 2 or 3"));
                }
                let (edge_weights, vertex_weights) = (flags > 1, (flags % 2 * n).saturating_mul(constraints));
                Self { base: base as i64, pins: Some(pins), edge_weights, vertex_weights, ..plain(n, m) }
            }
            _ => return Err(wrong()),
        })
    }
}

/// Parses one such file.
pub struct Nets {
    kind: Kind,
    header: Option<Header>,
    in_comment: bool,
    edges: u64,
    pins: u64,
    vertex_weights: u64,
}

impl Nets {
    /// For a file of this kind.
    pub fn new(kind: Kind) -> Self {
        Self { kind, header: None, in_comment: false, edges: 0, pins: 0, vertex_weights: 0 }
    }

    fn push_edge(&mut self, line: &[u8], header: Header, found: &mut Found) -> Verdict {
        let mut words = Words(line);
        if header.edge_weights {
            found.rows.edge_weights.push(words.next().map_or(Ok(1.0), Word::finite_weight)?);
        }
        for mut word in words {
            if self.kind == Kind::Hgf {
                word = without_weight(word, found)?;
            }
            found.rows.ids.push(word.index("a vertex", header.base, found.vertices)?);
            self.pins += 1;
        }
        // A weight alone is an empty edge, and the header counts it.
        found.rows.end_edge();
        self.edges += 1;
        Ok(())
    }
}

fn without_weight<'a>(word: Word<'a>, found: &mut Found) -> Result<Word<'a>, Refusal> {
    let sign = word.text.iter().position(|&byte| byte == b'=');
    let (text, weight) =
        word.text.split_at(sign.ok_or_else(|| format!("{} is not vertex=weight", show(word.text)))?);
    found.weighted |= !matches!(weight, b"=1" | b"=1.0" | b"=true");
    Ok(Word { text, number: whole_number(text) })
}

impl Parser for Nets {
    fn line(&mut self, line: &[u8], found: &mut Found) -> Verdict {
        let line = line.trim_ascii();
        if self.kind == Kind::Hgf && self.header.is_none() {
            let opened = line.strip_prefix(TRIPLE_QUOTE).filter(|_| !self.in_comment);
            if opened.is_some() || self.in_comment {
                self.in_comment = !opened.unwrap_or(line).ends_with(TRIPLE_QUOTE);
                return Ok(());
            }
        }
        let edge_is_due = self.header.is_some_and(|header| self.edges < header.edges);
        let is_blank = line.is_empty() && !(self.kind == Kind::Hgf && edge_is_due);
        if is_blank || is_comment(line) || (self.kind == Kind::Pace && line.starts_with(b"c")) {
            return Ok(());
        }
        let Some(header) = self.header else {
            let header = *self.header.insert(Header::parse(self.kind, line)?);
            (found.vertices, found.edges) = (narrow(header.vertices, "vertices")?, header.edges);
            found.first_id = header.base as u8;
            found.weighted = header.vertex_weights > header.vertices;
            return Ok(());
        };
        if edge_is_due {
            return self.push_edge(line, header, found);
        }
        self.vertex_weights += if self.kind == Kind::Patoh { Words(line).count() as u64 } else { 1 };
        if self.vertex_weights > header.vertex_weights {
            return Err(format!(
                "the header promises only {}; correct the header",
                counted(header.edges, "edge")
            ));
        }
        // A vertex may have a weight for each of several constraints. Those are passed over.
        if self.kind == Kind::Hmetis && Words(line).count() != 1 {
            if self.vertex_weights > 1 && !found.weighted {
                return Err(format!(
                    "{} is not one weight, as the lines before it are; correct it",
                    show(line)
                ));
            }
            found.weighted = true;
        }
        for word in Words(line) {
            let weight = word.finite_weight()?;
            found.rows.vertex_weights.extend((!found.weighted).then_some(weight));
        }
        Ok(())
    }

    fn finish(&mut self, _: &mut Found) -> Verdict {
        let header = self.header.ok_or_else(|| format!("has {}", self.kind.header_wanted()))?;
        if self.edges < header.edges {
            return Err(truncated(counted(header.edges, "edge"), self.edges));
        }
        if self.vertex_weights < header.vertex_weights {
            return Err(truncated(counted(header.vertex_weights, "vertex weight"), self.vertex_weights));
        }
        match header.pins {
            Some(pins) if pins != self.pins => Err(format!(
                "has {}, but its header promises {pins}; correct one of them",
                counted(self.pins, "pin")
            )),
            _ => Ok(()),
        }
    }

    fn is_under_way(&self, _: &Found) -> bool {
        self.header.is_some_and(|header| {
            (self.edges < header.edges || self.vertex_weights < header.vertex_weights)
                && header.pins.is_none_or(|pins| self.pins <= pins)
        })
    }
}
