//! One whole number a line, as in plain files of degrees or communities.

use super::fields::{Verdict, show, whole_number};
use super::parser::{Found, Parser};

/// Parses such a file into the ids of one open edge. It refuses all that a table would have to look into.
pub struct Numbers;

impl Parser for Numbers {
    fn line(&mut self, line: &[u8], found: &mut Found) -> Verdict {
        let line = line.trim_ascii();
        // 1.000 may mean a thousand.
        match whole_number(line).filter(|&number| number <= 1 << 53 && !line.ends_with(b".000")) {
            Some(number) => found.rows.ids.push(number),
            None if line.is_empty() => {}
            None => return Err(format!("{} is no plain number", show(line))),
        }
        Ok(())
    }

    fn finish(&mut self, _: &mut Found) -> Verdict {
        Ok(())
    }
}
