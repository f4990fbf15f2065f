//! What a cell is, and what a heading says of its column.

use crate::formats::fields::whole_number;

/// What a column may be, by its name.
#[derive(Clone, Copy, Debug)]
pub enum Heading {
    /// The edge of an incidence.
    Edge,
    /// The vertex of an incidence.
    Vertex,
    /// Anything that starts like one.
    LikeVertex,
    /// The role of an incidence.
    Role,
    /// The senders.
    Tail,
    /// The receivers.
    Head,
    /// One of the members of an edge.
    Member,
    /// Surely none.
    NoMember,
    /// A weight.
    Weight,
    /// A time.
    Time,
    /// Either, or some other number.
    Measure,
}

const EDGE: &str = "(hyper)?edges?([ _]?(id|index))?";
const VERTEX: &str = "(nodes?|vertex|vertices|members?)([ _]?(id|index))?";
const WEIGHT: &str = "(.*[ _.-])?weights?|wt?";
const MEASURES: &str = "time(stamp)?|date|count|score|rating|value|strength|freq(uency)?|distance|cost|length|capacity|sign|prob(ability)?|year";

/// Whether a whole heading matches, in any case.
macro_rules! is_called {
    ($name:expr, $words:literal) => {
        pattern!(format!("(?i)^(?:{})$", format!($words))).is_match($name)
    };
}

impl Heading {
    /// Whether a column of this name is one.
    pub fn fits(self, name: &str) -> bool {
        match self {
            Self::Edge => is_called!(name, "{EDGE}"),
            Self::Vertex => is_called!(name, "{VERTEX}"),
            Self::LikeVertex => is_called!(name, "{VERTEX}.*"),
            Self::Role => ["role", "direction"].iter().any(|word| name.eq_ignore_ascii_case(word)),
            Self::Tail => pattern!("(?i)^(source|src|from|sender|tail)s?$").is_match(name),
            Self::Head => pattern!("(?i)^(target|dst|to|receiver|head)s?$").is_match(name),
            Self::Member => {
                is_called!(name, "source|target|src|dst|from|to|(node|vertex|member)[ _]?[a-z]?|{VERTEX}")
            }
            Self::NoMember => {
                is_called!(name, "{EDGE}|id|index|weights?|time(stamp)?|date|size|count|degree|unnamed: 0")
            }
            Self::Weight => is_called!(name, "{WEIGHT}"),
            Self::Time => pattern!("(?i)^(time(stamp)?|date)$").is_match(name),
            Self::Measure => is_called!(name, "{WEIGHT}|(.*[ _.-])?({MEASURES})|t|ts"),
        }
    }
}

/// Whether a cell would be read as a numbered vertex.
pub fn is_number(cell: &str) -> bool {
    whole_number(cell.as_bytes()).is_some()
}

pub(super) fn is_digits(cell: &str) -> bool {
    !cell.is_empty() && cell.bytes().all(|byte| byte.is_ascii_digit())
}

/// Whether a cell is a number of any kind, or a date.
pub(super) fn is_value(cell: &str) -> bool {
    const DECIMAL: &str = r"[-+]?(\d+([.,]\d*)?|\.\d+)([eE][-+]?\d{1,4})?|-?[Ii]nf(inity)?";
    const DATE: &str = r"\d{1,4}[-/.]\d\d?[-/.]\d{1,4}([T ]\d\d?:\d\d.*)?|\d\d?:\d\d(:\d\d)?";
    let may_be = cell.is_ascii() && cell.starts_with(|c: char| c.is_ascii_digit() || "-+.Ii".contains(c));
    is_digits(cell) || (may_be && pattern!(format!("^(?:{DECIMAL}|{DATE})$")).is_match(cell))
}

/// Whether a cell is more likely a weight, a gap or a slip than a label.
pub fn is_broken_number(cell: &str) -> bool {
    const SIGNED: &str = r"[-+−]\d+|[-+]?\d*\.\d+([eE][-+]?\d+)?|(?i:na|nan|n/a|#n/a|null|none)|\.\.\.|-";
    let divides = |c: char| c.is_whitespace() || ",;|".contains(c);
    let is_divided = cell.contains(divides) && cell.chars().all(|c| divides(c) || c.is_numeric() || c == '.');
    let is_in_another_script = !cell.is_ascii() && cell.chars().all(char::is_numeric);
    is_divided || is_in_another_script || pattern!(format!("^(?:{SIGNED})$")).is_match(cell)
}

/// Whether a cell heads a row or a column of sums.
pub fn is_total(cell: &str) -> bool {
    let word: String = cell.chars().take(200).filter(|c| c.is_alphanumeric()).collect();
    ["total", "totals", "sum", "grandtotal"].iter().any(|total| word.eq_ignore_ascii_case(total))
}

/// Among the distinct `names` of numbered edges, the first that is no number.
pub fn odd_edge(names: &[String]) -> Option<&String> {
    let odd: Vec<_> =
        names.iter().filter(|name| !is_value(name) || name.to_lowercase().contains("inf")).collect();
    odd.first().copied().filter(|_| 4 * odd.len() <= names.len())
}

/// Whether a cell has over `most` words, and is no name such as New York.
pub(super) fn is_phrase(cell: &str, most: usize) -> bool {
    let mut runs = cell.split(|c: char| !c.is_lowercase() && !c.is_uppercase()).filter(|run| !run.is_empty());
    let is_capitalized = |run: &str| run.chars().enumerate().all(|(at, c)| c.is_uppercase() == (at == 0));
    let is_name =
        cell.contains(char::is_uppercase) && (!cell.contains(char::is_lowercase) || runs.all(is_capitalized));
    words(cell) > most && !is_name
}

pub(super) fn words(cell: &str) -> usize {
    cell.split_whitespace().count()
}
