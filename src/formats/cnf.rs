//! DIMACS formulas: `p cnf VARIABLES CLAUSES`, then clauses that end in 0 and may span lines.

use super::fields::{Verdict, Words, header_numbers, narrow, show};
use super::parser::{Found, Parser, truncated};
use crate::base::message::counted;

const HEADER_WANTED: &str = "no DIMACS header; start with \"p cnf\" and the numbers of variables and clauses";

/// Parses one formula. Variable v is vertex v − 1, in the role of its sign.
#[derive(Default)]
pub struct Cnf {
    has_header: bool,
    /// The literals of a clause that an earlier line began.
    open: Vec<(i64, u8)>,
    clauses: u64,
    /// SATLIB ends its files with `%` and `0`.
    has_ended: bool,
}

impl Cnf {
    fn header(&mut self, line: &[u8], found: &mut Found) -> Verdict {
        let mut words = Words(line);
        let is_named = words.by_ref().take(2).map(|word| word.text).eq([&b"p"[..], b"cnf"]);
        let Some(&[variables, clauses]) = header_numbers(words.0).as_deref().filter(|_| is_named) else {
            return Err(format!("{} is {HEADER_WANTED}", show(line)));
        };
        (found.vertices, found.edges) = (narrow(variables, "variables")?, clauses);
        found.role_names = vec!["positive".into(), "negative".into()];
        self.has_header = true;
        Ok(())
    }

    fn push_literals(&mut self, mut rest: &[u8], found: &mut Found) -> Verdict {
        while let Some(&sign) = rest.first() {
            if self.clauses == found.edges {
                let promised = counted(found.edges, "clause");
                return Err(format!("the header promises only {promised}; correct the header"));
            }
            let start = usize::from(sign == b'-');
            let (mut end, mut variable) = (start, 0u64);
            while let Some(digit @ b'0'..=b'9') = rest.get(end) {
                (end, variable) = (end + 1, variable.wrapping_mul(10).wrapping_add(u64::from(digit - b'0')));
            }
            let is_whole =
                (1..=18).contains(&(end - start)) && rest.get(end).is_none_or(u8::is_ascii_whitespace);
            if !is_whole || !(start as u64..=u64::from(found.vertices)).contains(&variable) {
                let word = rest.split(u8::is_ascii_whitespace).next().unwrap_or_default();
                let count = counted(found.vertices, "variable");
                return Err(format!("{} is not a literal of the header's {count}; correct it", show(word)));
            }
            if variable == 0 {
                found.rows.end_edge();
                self.clauses += 1;
            } else {
                found.rows.push(variable as i64 - 1, start as u8);
            }
            rest = rest[end..].trim_ascii_start();
        }
        Ok(())
    }

    /// Puts the open clause among the rows, which the caller may take after any line.
    fn reopen(&mut self, found: &mut Found) {
        self.open.drain(..).for_each(|(variable, role)| found.rows.push(variable, role));
    }
}

impl Parser for Cnf {
    fn line(&mut self, line: &[u8], found: &mut Found) -> Verdict {
        let line = line.trim_ascii();
        self.has_ended |= line == b"%" && self.has_header && self.clauses == found.edges;
        if matches!(line, [] | [b'c' | b'%' | b'#', ..]) || (self.has_ended && line == b"0") {
            return Ok(());
        }
        if !self.has_header {
            return self.header(line, found);
        }
        if found.rows.open() == 0 {
            self.reopen(found);
        }
        self.push_literals(line, found)
    }

    fn end_piece(&mut self, found: &mut Found) {
        let start = found.rows.ids.len() - found.rows.open();
        self.open.extend(found.rows.ids.drain(start..).zip(found.rows.roles.drain(start..)));
    }

    fn finish(&mut self, found: &mut Found) -> Verdict {
        if !self.has_header {
            return Err(format!("has {HEADER_WANTED}"));
        }
        if !self.open.is_empty() && self.clauses + 1 == found.edges {
            self.reopen(found);
            found.rows.end_edge();
            found.doubt =
                Some("the last clause has no 0 at its end; add it, unless the file is truncated".into());
        } else if self.clauses < found.edges {
            return Err(truncated(counted(found.edges, "clause"), self.clauses));
        }
        Ok(())
    }
}
