//! KONECT: a line that names the kind, then rows of two nodes, perhaps with a weight and a time.

use std::collections::HashMap;

use super::edge_list::EdgeList;
use super::fields::{Verdict, Word, Words, header_numbers, is_comment, show};
use super::incidences::Incidences;
use super::parser::{Found, Parser};
use super::table::{Dialect, push_plain_numbers};

const KIND_WANTED: &str =
    r#"does not say what it is; start it with "% bip unweighted" or "% sym unweighted""#;

/// A row of a dynamic network, which adds an edge or removes one.
struct Event {
    time: f64,
    adds: bool,
    line: u64,
    text: Vec<u8>,
}

/// Parses one file. The rows go to the parser of incidences after `% bip`, and else to that of edges.
#[derive(Default)]
pub struct Konect {
    dialect: Dialect,
    rows: Option<Box<dyn Parser>>,
    is_symmetric: bool,
    /// Whether −1 can be a weight.
    has_signs: bool,
    events: Option<Vec<Event>>,
    promised: Option<u64>,
    listed: u64,
    /// Room for the numbers of a row, if a plain row of two is an incidence as it stands.
    pair: Option<Vec<i64>>,
}

impl Konect {
    /// If the dialect names the columns, the others are passed over without a word.
    pub fn new(dialect: Dialect) -> Self {
        Self { dialect, ..Self::default() }
    }

    fn kind(&mut self, line: &[u8], found: &mut Found) -> Option<()> {
        let mut words = Words(line.strip_prefix(b"%")?).map(|word| word.text);
        let (kind, weights, mut dialect) = (words.next()?, words.next()?, self.dialect.clone());
        if dialect.columns.is_empty() {
            dialect.columns = vec![0, 1];
        }
        self.rows = Some(match kind {
            b"bip" => Box::new(Incidences::new(dialect)),
            b"sym" | b"asym" => Box::new(EdgeList::new(dialect)),
            _ => return None,
        });
        self.is_symmetric = kind == b"sym";
        self.has_signs = !matches!(weights, b"unweighted" | b"positive");
        self.events = (weights == b"dynamic").then(Vec::new);
        let is_plain = kind == b"bip" && self.events.is_none() && !self.dialect.labelled;
        self.pair = (is_plain && self.dialect.columns.is_empty()).then(Vec::new);
        found.leave_out("directions", kind == b"asym");
        Some(())
    }

    /// The rows that added the edges which are there in the end.
    fn survivors(&self, mut events: Vec<Event>) -> Vec<Event> {
        events.sort_by(|first, second| first.time.total_cmp(&second.time));
        let mut present: HashMap<Vec<Vec<u8>>, Vec<Event>> = HashMap::new();
        for event in events {
            let mut ends: Vec<_> = Words(&event.text).take(2).map(|word| word.text.to_vec()).collect();
            if self.is_symmetric {
                ends.sort_unstable();
            }
            let copies = present.entry(ends).or_default();
            if event.adds { copies.push(event) } else { drop(copies.pop()) }
        }
        let mut left: Vec<_> = present.into_values().flatten().collect();
        left.sort_unstable_by_key(|event| event.line);
        left
    }
}

impl Parser for Konect {
    fn line(&mut self, line: &[u8], found: &mut Found) -> Verdict {
        let line = line.trim_ascii();
        if let Some(pair) = &mut self.pair {
            pair.clear();
            if let (true, &[vertex, edge] | &[vertex, edge, 1]) =
                (push_plain_numbers(line, None, pair), &pair[..])
            {
                self.listed += 1;
                return found.incidences.push(vertex, edge);
            }
        }
        if line.is_empty() {
            return Ok(());
        }
        let Some(rows) = &mut self.rows else {
            return self.kind(line, found).ok_or_else(|| format!("the file {KIND_WANTED}"));
        };
        if is_comment(line) {
            if let (None, 0, Some(&[rows, _, _])) =
                (self.promised, self.listed, header_numbers(&line[1..]).as_deref())
            {
                self.promised = Some(rows);
            }
            return Ok(());
        }
        self.listed += 1;
        let gaps = line.iter().filter(|&&byte| byte <= b' ').count();
        if gaps == 0 {
            return Err(format!("{} is a line with one vertex; give each line two", show(line)));
        }
        let mut rest = Words(if gaps > 1 { line } else { b"" }).skip(2).take_while(|word| word.text != b"#");
        let value = |word: Word| word.weight().unwrap_or(f64::NAN);
        let (weight, time, says) =
            (rest.next().map_or(1.0, value), rest.next().map(value), self.dialect.columns.is_empty());
        if let Some(events) = &mut self.events {
            events.push(Event {
                time: time.unwrap_or(0.0),
                adds: weight != -1.0,
                line: found.line,
                text: line.to_vec(),
            });
            found.held = 4 * events.len();
            found.weighted |= says && weight.abs() != 1.0;
            found.leave_out("times and removed edges", says && (time.is_some() || weight == -1.0));
            return Ok(());
        }
        if weight == -1.0 && !self.has_signs {
            return Err(format!(
                "{} has a -1; end the first line with \"dynamic\" if that removes an edge, or with \"signed\" if it is a weight",
                show(line)
            ));
        }
        found.weighted |= says && weight != 1.0;
        found.leave_out("times", says && time.is_some());
        rows.line(line, found)
    }

    fn finish(&mut self, found: &mut Found) -> Verdict {
        let survivors = self.events.take().map(|events| self.survivors(events));
        let rows = self.rows.as_mut().ok_or(KIND_WANTED)?;
        for event in survivors.into_iter().flatten() {
            rows.line(&event.text, found)
                .map_err(|why| format!("has a fault in line {}: {why}", event.line))?;
        }
        rows.finish(found)?;
        if let Some(promised) = self.promised.filter(|&promised| self.listed < promised) {
            found.doubt = Some(format!(
                "the file has {} rows, but its header counts {promised}; if it is truncated, copy it again",
                self.listed
            ));
        }
        Ok(())
    }
}
