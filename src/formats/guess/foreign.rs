//! Formats that are only recognized. Each would parse as another, and give the wrong hypergraph.

use std::sync::LazyLock;

use regex_lite::Regex;

use crate::base::message::argument;
use crate::formats::fields::{Words, header_numbers};

const ADJACENCY_LIST: (&str, &str) =
    ("NetworkX's adjacency list", "load it with networkx.read_adjlist{graph}");
const SET_COVER: (&str, &str) = (
    "a set cover problem of the OR-Library",
    "remove the first line, the costs and each row's length, and join each row's numbers on one line",
);
const RAIL: (&str, &str) = (
    "a set cover problem of the OR-Library, column by column",
    "remove the first line, and the cost and the length that start each other one",
);

/// How a file starts, at its top or below its comments; what it is; and how to convert it.
const SIGNATURES: [(&str, (&str, &str)); 12] = [
    (r"#.*\n# GMT \w{3} \w{3} ", ADJACENCY_LIST),
    (
        r"%%?MatrixMarket\s+(weightedmatrix|distributed-matrix)\b",
        (
            "a matrix of Mondriaan",
            "write \"matrix\" for the second word, keep only the first three numbers of the shape and the \
             entries, and read that with {transposed} if its rows are the edges",
        ),
    ),
    (r"<(\?xml|!doctype|html|graphml|gexf)\b", ("XML or a web page", "export its edges as CSV")),
    (r"\*(vertices\s+\d|network\s)", ("a Pajek file", "load it with networkx.read_pajek{graph}")),
    (r"(creator\s+\S.*\s+)?(version\s+\S+\s+)?graph\s*\[", ("GML", "load it with networkx.read_gml{graph}")),
    (
        r"(strict\s+)?(di)?graph\b[^\n{]*\{",
        ("a Graphviz file", "load it with networkx.nx_pydot.read_dot{graph}"),
    ),
    (r"@relation\s", ("an ARFF file", "export its data as CSV")),
    (r"(c\b.*\n\s*)*p\s+(edge|col|wcnf|sp|max)\s+\d+\s+\d", ("DIMACS", "keep only the members on each line")),
    (
        r"(c\b.*\n\s*)*p\s+htd\s+\d+\s+\d",
        (
            "a hypertree instance of PACE 2019",
            "write \"p hs\" for \"p htd\", and remove the first number of each edge",
        ),
    ),
    (
        r"UCLA\s+nets\b|NumNets\s*:",
        (
            "a Bookshelf netlist",
            "make a line for each NetDegree, with the first word of each of its pins, and keep only those lines",
        ),
    ),
    (
        r"[\w:]+ ?\([\w\s:,]+\)(\.\s*$|,\s*(%.*\s*)*[\w:]+ ?\([\w\s:,]+\)[,.])",
        (
            "HyperBench's list, with a name before each edge's brackets",
            "keep only what is within each pair of brackets, a line for each",
        ),
    ),
    (
        r"(@.*\n\s*)*((\d+:[\d.]+:[\d.]+\s*\n\s*)+(\d+ +)+\d+:[\d.]+:|(\d+ +)+\d+ ?:-?[\d.]+:-?(0|0\.\d+|[1-9][\d.]*) +-?\d)",
        ("SPMF's transactions with utilities", "remove all from the first colon of each line"),
    ),
];

/// Whether there are m and n, and then n costs and m rows, each below its length; or else n columns, each
/// after its cost and its length.
fn set_cover(head: &[u8], is_all: bool) -> Option<(&'static str, &'static str)> {
    let mut lines = head.split(|&byte| byte == b'\n').filter(|line| !line.trim_ascii().is_empty());
    let [m, n] = header_numbers(lines.next()?)?[..] else { return None };
    // The last line of a head may be cut off.
    if !is_all {
        lines.next_back();
    }
    let numbers = |line| Words(line).map(|word| Some(word.number? as u64)).collect::<Option<Vec<_>>>();
    let (mut due, mut rows, mut columns) = (n, 0, 0);
    let by_row = lines.clone().all(|line| match numbers(line).as_deref() {
        Some(&[length]) if due == 0 => {
            (due, rows) = (length, rows + 1);
            true
        }
        Some(numbers) => due.checked_sub(numbers.len() as u64).map(|left| due = left).is_some(),
        None => false,
    });
    let is_column = |line| {
        numbers(line).is_some_and(|numbers| numbers.len() > 2 && numbers[1] + 2 == numbers.len() as u64)
    };
    let by_column = lines.all(|line| {
        columns += 1;
        is_column(line)
    });
    let fits =
        |count: u64, promised: u64| count > 2 && if is_all { count == promised } else { count <= promised };
    if by_row && fits(rows, m) && (due == 0 || !is_all) {
        Some(SET_COVER)
    } else {
        (by_column && columns > 9 && fits(columns, n)).then_some(RAIL)
    }
}

/// What some text is and how to convert it, in words that continue the name of its file.
///
/// Only a signature counts where the user has named a format, and so vouches for it.
pub fn foreign(head: &[u8], is_all: bool, suffix: &str, is_vouched: bool) -> Option<String> {
    static PATTERNS: LazyLock<[Regex; 12]> = LazyLock::new(|| {
        SIGNATURES.map(|(start, _)| Regex::new(&format!("(?i)^(?:{start})")).expect("a valid pattern"))
    });
    let text =
        String::from_utf8_lossy(&head[..head.len().min(1 << 16)]).replace("\r\n", "\n").replace('\r', "\n");
    let mut body = text.trim_start();
    while body.starts_with(['#', '%']) {
        body = body.split_once('\n').map_or("", |(_, rest)| rest.trim_start());
    }
    let signed = PATTERNS.iter().position(|start| start.is_match(text.trim_start()) || start.is_match(body));
    let guessed = || if suffix == ".adjlist" { Some(ADJACENCY_LIST) } else { set_cover(head, is_all) };
    let (what, way_out) = signed.map(|at| SIGNATURES[at].1).or_else(|| guessed().filter(|_| !is_vouched))?;
    let way_out = way_out.replace("{graph}", ", and give that graph to Hypergraph.from_edges");
    Some(format!(
        "looks like {what}, which hyperdeg does not read; {}",
        way_out.replace("{transposed}", &argument("columns", [2, 1]))
    ))
}
