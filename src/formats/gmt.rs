//! Gene sets: on each line a name, a description and the members, with tabs between.

use super::fields::{Verdict, is_comment, show};
use super::parser::{Found, Parser};
use super::table::Labels;

/// The descriptions kept, to see in the end whether they were members.
const MOST_DESCRIPTIONS: usize = 256;

/// Parses one file, as MSigDB or Enrichr spells it. A set holds a gene once, however often it lists it.
#[derive(Default)]
pub struct Gmt {
    labels: Labels,
    /// For each gene, the last line that had it.
    last_lines: Vec<u64>,
    descriptions: Vec<(u64, Vec<u8>)>,
}

fn bare(cell: &[u8]) -> &[u8] {
    match cell.trim_ascii() {
        [b'"', inner @ .., b'"'] => inner.trim_ascii(),
        cell => cell,
    }
}

/// Enrichr may write `GENE,1.0`.
fn without_weight<'a>(cell: &'a [u8], found: &mut Found) -> &'a [u8] {
    let weighted = cell.iter().rposition(|&byte| byte == b',').and_then(|comma| {
        Some((&cell[..comma], str::from_utf8(&cell[comma + 1..]).ok()?.parse::<f64>().ok()?))
    });
    found.weighted |= weighted.is_some_and(|(_, weight)| weight != 1.0);
    weighted.map_or(cell, |(gene, _)| gene)
}

impl Parser for Gmt {
    fn line(&mut self, line: &[u8], found: &mut Found) -> Verdict {
        let mut cells = line.split(|&byte| byte == b'\t').map(bare);
        if cells.clone().all(<[u8]>::is_empty) {
            return Ok(());
        }
        let (name, description) = (cells.next().unwrap_or_default(), cells.next());
        if is_comment(name) {
            if cells.any(|cell| self.labels.contains(cell)) {
                found.suspect(
                    line,
                    "was skipped as a comment; if it is a set, rename it, and if not, remove it",
                );
            }
            return Ok(());
        }
        let Some(description) = description.filter(|_| !name.is_empty()) else {
            let wanted = "a name, a description and the members, with tabs between";
            return Err(format!("{} is not {wanted}; correct it, or put # before it", show(line)));
        };
        if self.descriptions.is_empty() && description.eq_ignore_ascii_case(b"description") {
            found.suspect(line, "was read as a set; if it is a header, put # before it");
        }
        if self.descriptions.len() < MOST_DESCRIPTIONS {
            self.descriptions.push((found.line, description.to_vec()));
        }
        for cell in cells.filter(|cell| !cell.is_empty()) {
            let gene = without_weight(cell, found);
            let id = self.labels.member(gene, false, true, found)?;
            if id as usize == self.last_lines.len() {
                self.last_lines.push(0);
                if gene.iter().any(|byte| b" ,;|".contains(byte)) {
                    found.suspect(gene, "was read as one member; if it is not, put tabs between its parts");
                }
            }
            if std::mem::replace(&mut self.last_lines[id as usize], found.line) != found.line {
                found.rows.ids.push(id);
            }
        }
        if found.rows.open() == 0 {
            found.suspect(line, "was read as an empty set; if it is a title or a note, put # before it");
        }
        found.rows.end_edge();
        Ok(())
    }

    fn finish(&mut self, found: &mut Found) -> Verdict {
        let members: Vec<_> =
            self.descriptions.iter().filter(|(_, text)| self.labels.contains(text)).collect();
        if let Some((line, text)) = members.first().filter(|_| 4 * members.len() >= self.descriptions.len()) {
            found.line = *line;
            found.suspect(text, "was read as a description, but is a member too; if the sets have none, add a tab after each name");
        }
        Ok(())
    }
}
