//! Cutting lines into fields, and fields into numbers.

use crate::base::error::Error;
use crate::base::message::{given, place};

/// Why a line is refused. The reader adds its number.
pub type Refusal = String;

/// The refusal of a line that is not at fault itself.
pub const NO_MEMORY: &str = "there is no memory for more; free some";

/// The error for a refusal of line number `line`.
pub fn refused(line: u64, why: &str) -> Error {
    let message = format!("{}: {why}", place(format_args!("line {line}")));
    if why == NO_MEMORY { Error::Memory(message) } else { Error::Input(message) }
}

/// What parsing a line, or ending a file, comes to.
pub type Verdict = Result<(), Refusal>;

/// Whether a trimmed line is a comment: it starts with `#`, `%` or a Markdown code fence.
pub fn is_comment(line: &[u8]) -> bool {
    matches!(line, [b'#' | b'%', ..] | [b'`', b'`', b'`', ..]) && !starts_with_error_cell(line)
}

/// Whether `text` starts with what a spreadsheet shows for a formula that failed.
pub fn starts_with_error_cell(text: &[u8]) -> bool {
    const ERRORS: [&str; 9] =
        ["N/A", "DIV/0!", "REF!", "VALUE!", "NAME?", "NUM!", "NULL!", "SPILL!", "CALC!"];
    text.strip_prefix(b"#").is_some_and(|rest| ERRORS.iter().any(|error| rest.starts_with(error.as_bytes())))
}

/// Whether a field is what R, pandas or a database writes for a missing value.
pub fn is_missing(field: &[u8]) -> bool {
    matches!(field, b"NA" | b"N/A" | b"<NA>" | b"NaN" | b"nan" | b"NULL" | b"null" | b"None" | b"\\N")
}

/// A field between spaces.
#[derive(Clone, Copy)]
pub struct Word<'a> {
    /// As it is spelled.
    pub text: &'a [u8],
    /// Its [`whole_number`].
    pub number: Option<i64>,
}

impl Word<'_> {
    /// Its place, from 0, among `count` things that are numbered from `base`.
    #[inline]
    pub fn index(self, what: &str, base: i64, count: u32) -> Result<i64, Refusal> {
        match self.number {
            Some(number) if number >= base && number - base < i64::from(count) => Ok(number - base),
            _ => Err(self.out_of_range(what, base, count)),
        }
    }

    #[cold]
    fn out_of_range(self, what: &str, base: i64, count: u32) -> Refusal {
        format!(
            "{} is not {what}; the file counts from {base}, and has the header's {count}",
            show(self.text)
        )
    }

    /// Its value as a weight that is kept.
    pub fn finite_weight(self) -> Result<f64, Refusal> {
        let wrong = || format!("the weight {} is not finite; correct it", show(self.text));
        Some(self.weight()?).filter(|weight| weight.is_finite()).ok_or_else(wrong)
    }

    /// Its value as a weight.
    pub fn weight(self) -> Result<f64, Refusal> {
        let parsed = || str::from_utf8(self.text).ok()?.parse().ok();
        (self.number.map(|number| number as f64).or_else(parsed))
            .ok_or_else(|| format!("the weight {} is not a number; correct it", show(self.text)))
    }
}

/// The fields of a line between runs of spaces and tabs, up to a comment that starts with `%`.
pub struct Words<'a>(pub &'a [u8]);

impl<'a> Iterator for Words<'a> {
    type Item = Word<'a>;

    #[inline]
    fn next(&mut self) -> Option<Word<'a>> {
        let rest = self.0.trim_ascii_start();
        let (mut end, mut value) = (0, 0i64);
        while let Some(digit @ b'0'..=b'9') = rest.get(end) {
            (end, value) = (end + 1, value.wrapping_mul(10).wrapping_add(i64::from(digit - b'0')));
        }
        let is_plain = (1..=18).contains(&end)
            && (end == 1 || rest[0] != b'0')
            && rest.get(end).is_none_or(u8::is_ascii_whitespace);
        if !is_plain {
            rest.first().filter(|&&byte| byte != b'%')?;
            end = rest.iter().position(u8::is_ascii_whitespace).unwrap_or(rest.len());
        }
        let text;
        (text, self.0) = rest.split_at(end);
        Some(Word { text, number: if is_plain { Some(value) } else { whole_number(text) } })
    }
}

/// The numbers of a header, if it has nothing else, and at most six. Zeros may lead, as in the flags `011`.
pub fn header_numbers(line: &[u8]) -> Option<Vec<u64>> {
    let number = |word: Word| match word.number {
        Some(number) => Some(number as u64),
        None => str::from_utf8(word.text).ok().filter(|text| text.len() <= 3)?.parse().ok(),
    };
    Words(line).take(7).map(number).collect::<Option<Vec<_>>>().filter(|numbers| numbers.len() < 7)
}

/// A header's count of things that are numbered in 32 bits.
pub fn narrow(count: u64, what: &str) -> Result<u32, Refusal> {
    u32::try_from(count).map_err(|_| format!("the header claims {count} {what}; use fewer than 2**32"))
}

/// Where a note starts that ends a row.
pub enum Notes {
    /// At a `#` with space on both sides.
    Spaced,
    /// There too, and at any of these marks after a number and a space. But `Flat 2 # 5,3` is a label and its
    /// value, and `3 %` is no number.
    AfterValues(Vec<String>),
}

impl Notes {
    fn start_at(&self, text: &[u8], at: usize, delimiter: Option<u8>) -> bool {
        let is_spaced = |rest: &[u8]| rest.first().is_none_or(u8::is_ascii_whitespace);
        if !text[..at].last().is_some_and(u8::is_ascii_whitespace) {
            return false;
        }
        let Self::AfterValues(marks) = self else { return text[at] == b'#' && is_spaced(&text[at + 1..]) };
        let Some(note) = marks.iter().find_map(|mark| text[at..].strip_prefix(mark.as_bytes())) else {
            return false;
        };
        // Only so much of it is looked at, or a long line with many marks would take quadratic time.
        let note = &note[..note.iter().take(1 << 10).take_while(|byte| !b"\r\n".contains(byte)).count()];
        let (before, words) = (text[..at].trim_ascii_end().last().copied(), note.trim_ascii());
        if !before.is_some_and(|byte| byte.is_ascii_digit()) {
            let divides = |byte: u8| Some(byte) == delimiter;
            let is_in_a_cell = before.is_some_and(|byte| !divides(byte)) && !divides(text[at - 1]);
            return text[at] == b'#'
                && is_in_a_cell
                && is_spaced(note)
                && !words.is_empty()
                && !words.iter().any(|&byte| divides(byte));
        }
        let digits = note.iter().rev().take_while(|byte| byte.is_ascii_digit()).count();
        let before_digits = &note[..note.len() - digits];
        let ends_with_value = digits > 0
            && matches!(
                before_digits,
                [.., b',' | b';' | b'\t' | b'|'] | [.., b',' | b';' | b'\t' | b'|', b' ']
            );
        let is_prose =
            is_spaced(note) || !note.iter().any(|byte| byte.is_ascii_digit() || b",;\t".contains(byte));
        let is_percent = text[at] == b'%' && words.is_empty();
        is_prose && !ends_with_value && !is_percent
    }
}

/// Cuts lines at a delimiter, with quotes as in CSV.
pub struct Splitter {
    /// `None` stands for any run of spaces and tabs.
    delimiter: Option<u8>,
    /// Where a note starts.
    pub notes: Notes,
    /// Whether a quote is more than a letter.
    pub quotes: bool,
    unquoted: Vec<u8>,
}

impl Splitter {
    /// Cuts at `delimiter`, or else at runs of spaces and tabs.
    pub fn new(delimiter: Option<u8>) -> Self {
        Self { delimiter, notes: Notes::Spaced, quotes: true, unquoted: Vec::new() }
    }

    /// `line` without the space around it. Tabs that divide stay, as they show empty fields.
    pub fn trim<'a>(&self, line: &'a [u8]) -> &'a [u8] {
        if self.delimiter == Some(b'\t') { line } else { line.trim_ascii() }
    }

    /// Calls `visit` with the column (from 0) and the text of each of the first `most` fields, trimmed and
    /// unquoted, and with whether it had quotes.
    pub fn split(
        &mut self,
        line: &[u8],
        most: usize,
        visit: impl FnMut(usize, &[u8], bool) -> Verdict,
    ) -> Verdict {
        self.split_row(line, most, visit).map(drop)
    }

    /// [`Self::split`] for the row that starts `text`. Returns where its last field ends.
    pub fn split_row(
        &mut self,
        text: &[u8],
        most: usize,
        mut visit: impl FnMut(usize, &[u8], bool) -> Verdict,
    ) -> Result<usize, Refusal> {
        let delimiter = self.delimiter;
        let is_blank = |byte: u8| matches!(byte, b' ' | b'\t' | b'\x0c');
        let padding = |at: usize| {
            text[at..].iter().take_while(|&&byte| is_blank(byte) && Some(byte) != delimiter).count()
        };
        let divides = |byte: u8| delimiter.map_or(is_blank(byte), |wanted| byte == wanted);
        let stops_at = |at: usize| match text.get(at) {
            None | Some(b'\n' | b'\r') => true,
            Some(&byte) => {
                divides(byte)
                    || (!byte.is_ascii_alphanumeric()
                        && !is_blank(byte)
                        && self.notes.start_at(text, at, delimiter))
            }
        };
        let (mut at, mut column) = (0, 0);
        loop {
            column += 1;
            at += padding(at);
            let quoted = self.quotes && text.get(at) == Some(&b'"');
            let field = if quoted {
                at += unquote(&text[at..], &mut self.unquoted)?;
                at += if delimiter.is_some() { padding(at) } else { 0 };
                if !stops_at(at) {
                    return Err(format!(
                        "field {column} goes on after its closing quote; double inner quotes"
                    ));
                }
                &self.unquoted[..]
            } else {
                let start = at;
                while !stops_at(at) {
                    at += 1;
                }
                text[start..at].trim_ascii_end()
            };
            // Space before a note divides nothing.
            if quoted || delimiter.is_some() || !field.is_empty() {
                visit(column - 1, field, quoted)?;
            }
            if column >= most || !text.get(at).is_some_and(|&byte| divides(byte)) {
                return Ok(at);
            }
            at += 1;
        }
    }
}

/// Puts the quoted field that starts `text` into `field`, and returns its length with the quotes.
fn unquote(text: &[u8], field: &mut Vec<u8>) -> Result<usize, Refusal> {
    field.clear();
    let mut at = 1;
    loop {
        match text[at..] {
            [] => return Err("a quote is not closed; close it on its line".into()),
            [b'"', b'"', ..] => at += 1,
            [b'"', ..] => return Ok(at + 1),
            _ => {}
        }
        field.push(text[at]);
        at += 1;
    }
}

/// The value of a field such as `12`, `12.0` or `1.2e+01`, unless it is negative or fractional.
///
/// `007` is no number: as a label it differs from `7`, and reading it as one would merge the two.
pub fn whole_number(field: &[u8]) -> Option<i64> {
    if matches!(field, [] | [b'0', b'0'..=b'9', ..]) {
        return None;
    }
    let digit = |value: i64, byte: &u8| {
        byte.is_ascii_digit().then_some(())?;
        value.checked_mul(10)?.checked_add(i64::from(byte - b'0'))
    };
    field.iter().try_fold(0, digit).or_else(|| whole_decimal(field))
}

/// Exact, where a float would round `2.0000000000000000001` to 2.
fn whole_decimal(field: &[u8]) -> Option<i64> {
    let (mantissa, power) =
        field.split_at(field.iter().position(|byte| byte | 32 == b'e').unwrap_or(field.len()));
    let point = mantissa.iter().position(|&byte| byte == b'.');
    // Without a point or a sign, "1e5" is more likely a hexadecimal name than a number.
    (field[0].is_ascii_digit() && (point.is_some() || power.contains(&b'+'))).then_some(())?;
    let power = power.get(1..).map_or(Some(0), |digits| str::from_utf8(digits).ok()?.parse::<i16>().ok())?;
    let (whole, fraction) = point.map_or((mantissa, &[][..]), |at| (&mantissa[..at], &mantissa[at + 1..]));
    let places = (whole.len() as i64 + i64::from(power)).max(0) as usize;
    let (mut digits, mut value) = (whole.iter().chain(fraction), 0);
    for _ in 0..places {
        let digit = digits.next().map_or(0, |byte| byte.wrapping_sub(b'0'));
        value = 10 * value + i64::from(digit);
        (digit < 10 && value < 1 << 53).then_some(())?;
    }
    digits.all(|&byte| byte == b'0').then_some(value)
}

/// `value` as an integer, where it is one and no other integer would have been rounded to it.
pub fn whole_float(value: f64) -> Option<i64> {
    (value.fract() == 0.0 && value.abs() < (1u64 << 53) as f64).then_some(value as i64)
}

/// A field as a short piece of a message, with control characters escaped.
pub fn show(field: &[u8]) -> String {
    const MOST: usize = 40;
    let start = String::from_utf8_lossy(&field[..field.len().min(MOST)]);
    given(&*start, format_args!("{start:?}{}", if field.len() > MOST { "..." } else { "" }))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn fields(delimiter: Option<u8>, line: &str) -> Result<Vec<String>, Refusal> {
        let mut found = Vec::new();
        Splitter::new(delimiter).split(line.as_bytes(), usize::MAX, |_, field, _| {
            found.push(String::from_utf8_lossy(field).into_owned());
            Ok(())
        })?;
        Ok(found)
    }

    #[test]
    fn quotes_padding_and_comments() {
        assert_eq!(fields(None, "a \t\"b \"\"c\"\"\"  #d # e").unwrap(), ["a", "b \"c\"", "#d"]);
        assert_eq!(fields(Some(b','), "a b , \" c,\" ,C#,, # e, f").unwrap(), ["a b", " c,", "C#", "", ""]);
        assert!(fields(None, "a \"b").unwrap_err().contains("not closed"));
        assert!(fields(None, "\"a\"b").unwrap_err().contains("closing quote"));
    }

    #[test]
    fn only_whole_numbers_are_numbers() {
        for (text, value) in
            [("0", 0), ("12.0", 12), ("1.200e+01", 12), ("3E+00", 3), ("9223372036854775807", i64::MAX)]
        {
            assert_eq!(whole_number(text.as_bytes()), Some(value));
        }
        for text in [
            "",
            "007",
            "-1",
            "+1",
            "1.5",
            "1e5",
            "1.0e999",
            "2.0000000000000000001",
            "1.0.0",
            "1.0e",
            "1.x",
            "9223372036854775808",
        ] {
            assert_eq!(whole_number(text.as_bytes()), None, "{text}");
        }
    }
}
