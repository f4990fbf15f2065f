//! The choice of a line parser, and the driver that feeds it.

use super::alist::Alist;
use super::cnf::Cnf;
use super::directed::Directed;
use super::edge_list::EdgeList;
use super::fields::refused;
use super::gmt::Gmt;
use super::incidences::Incidences;
use super::konect::Konect;
use super::matrix::Matrix;
use super::metis::Metis;
use super::mtx::MatrixMarket;
use super::nets::{Kind, Nets};
use super::numbers::Numbers;
use super::parser::{Found, Parser};
use super::parts::{Parts, Tensor};
use super::table::Dialect;
use crate::base::control::Control;
use crate::base::error::{Error, Result, make_room};

/// The formats that need no dialect. In most, the first line counts what follows.
#[derive(Clone, Copy, Debug)]
pub enum Headed {
    /// hMETIS.
    Hmetis,
    /// PaToH.
    Patoh,
    /// PACE's hitting sets and graphs.
    Pace,
    /// SimpleHypergraphs.jl's format.
    Hgf,
    /// A METIS graph.
    Metis,
    /// MacKay's alist, with the bits first.
    Alist,
    /// Neal's alist, with the checks first.
    AlistTransposed,
    /// Matrix Market, with a row a vertex.
    Mtx,
    /// Matrix Market, with a row an edge.
    MtxTransposed,
    /// One whole number a line.
    Numbers,
    /// A DIMACS formula.
    Cnf,
    /// FROSTT's sparse tensor.
    Tensor,
}

/// What a row of a table is.
#[derive(Clone, Copy, Debug)]
pub enum Shape {
    /// An edge.
    Edges,
    /// A vertex, and an edge that holds it.
    Incidences,
    /// A vertex, with a 0 or a 1 for each edge.
    Matrix,
    /// A vertex, with a count for each edge.
    Counts,
    /// Two nodes of KONECT.
    Konect,
    /// A gene set.
    Gmt,
    /// The senders and the receivers of an edge.
    Directed,
    /// An edge, with a role for each column.
    Roles,
    /// The same, where each role has its own vertices.
    Parts,
}

/// Parses one file, piece by piece.
pub struct Reader {
    parser: Box<dyn Parser>,
    /// What has been found and not yet taken.
    pub found: Found,
}

impl Reader {
    fn new(mut parser: impl Parser + 'static) -> Self {
        let mut found = Found::default();
        parser.start(&mut found);
        Self { parser: Box::new(parser), found }
    }

    /// Reads a file in this format.
    pub fn headed(format: Headed) -> Self {
        let mut reader = match format {
            Headed::Hmetis => Self::new(Nets::new(Kind::Hmetis)),
            Headed::Patoh => Self::new(Nets::new(Kind::Patoh)),
            Headed::Pace => Self::new(Nets::new(Kind::Pace)),
            Headed::Hgf => Self::new(Nets::new(Kind::Hgf)),
            Headed::Metis => Self::new(Metis::default()),
            Headed::Alist => Self::new(Alist::new(false)),
            Headed::AlistTransposed => Self::new(Alist::new(true)),
            Headed::Mtx => Self::new(MatrixMarket::new(false)),
            Headed::Numbers => Self::new(Numbers),
            Headed::MtxTransposed => Self::new(MatrixMarket::new(true)),
            Headed::Cnf => Self::new(Cnf::default()),
            Headed::Tensor => Self::new(Tensor::default()),
        };
        reader.found.first_id = 1;
        reader
    }

    /// Reads a table.
    pub fn table(shape: Shape, dialect: Dialect) -> Self {
        match shape {
            Shape::Edges => Self::new(EdgeList::new(dialect)),
            Shape::Incidences => Self::new(Incidences::new(dialect)),
            Shape::Matrix => Self::new(Matrix::new(dialect, false)),
            Shape::Counts => Self::new(Matrix::new(dialect, true)),
            Shape::Konect => Self::new(Konect::new(dialect)),
            Shape::Gmt => Self::new(Gmt::default()),
            Shape::Directed => Self::new(Directed::new(dialect)),
            Shape::Roles => Self::new(Parts::new(dialect, false)),
            Shape::Parts => Self::new(Parts::new(dialect, true)),
        }
    }

    /// Parses `text`, which must end with a line. Lines end with LF, CR or CRLF.
    pub fn feed(&mut self, mut text: &[u8], control: &Control) -> Result<()> {
        while !text.is_empty() {
            self.found.line += 1;
            if self.found.line.is_multiple_of(1 << 14) {
                control.check()?;
            }
            let end = text.iter().position(|&byte| byte == b'\n' || byte == b'\r').unwrap_or(text.len());
            let (line, rest) = text.split_at(end);
            text = rest.strip_prefix(b"\r\n").or(rest.get(1..)).unwrap_or_default();
            make_room(&mut self.found.rows.ids, line.len() / 2 + 1)?;
            make_room(&mut self.found.rows.offsets, 1)?;
            self.parser.line(line, &mut self.found).map_err(|why| refused(self.found.line, &why))?;
        }
        self.parser.end_piece(&mut self.found);
        Ok(())
    }

    /// Ends the file, and checks it against its header.
    pub fn finish(&mut self, control: &Control) -> Result<()> {
        self.parser.finish(&mut self.found).map_err(Error::Input)?;
        if let Some(keys) = self.found.keys {
            self.found.rows = std::mem::take(&mut self.found.incidences).into_rows(keys, control)?;
            self.parser.gathered(&mut self.found);
        }
        Ok(())
    }

    /// The edges that the header promises, if the first lines of a file bear it out.
    pub fn promised_edges(mut self, head: &[u8], is_all: bool) -> Option<u64> {
        let control = Control::new(1, None);
        let fits = self.feed(head, &control).is_ok()
            && if is_all { self.finish(&control).is_ok() } else { self.parser.is_under_way(&self.found) };
        fits.then_some(self.found.edges)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::Rows;

    fn edges(format: Headed, text: &str) -> Vec<Vec<i64>> {
        let mut reader = Reader::headed(format);
        for line in text.split_inclusive('\n') {
            reader.feed(line.as_bytes(), &Control::new(1, None)).unwrap();
        }
        reader.finish(&Control::new(1, None)).unwrap();
        let Rows { ids, offsets, .. } = reader.found.rows;
        offsets.windows(2).map(|ends| ids[ends[0] as usize..ends[1] as usize].to_vec()).collect()
    }

    #[test]
    fn every_layout_gives_one_path_a_line_at_a_time() {
        for (format, text) in [
            (Headed::Hmetis, "2 3\n1 2\n2 3\n"),
            (Headed::Patoh, "0 3 2 4\n0 1\n1 2\n"),
            (Headed::Pace, "c path\np hs 3 2\n1 2\n2 3\n"),
            (Headed::Hgf, "3 2\n1=1 2=1\n2=1 3=1\n"),
            (Headed::Metis, "3 2\n2\n1 3\n2\n"),
            (Headed::Alist, "3 2\n2 2\n1 2 1\n2 2\n1 0\n1 2\n2 0\n1 2\n2 3\n"),
            (Headed::AlistTransposed, "2 3\n2 2\n2 2\n1 2 1\n1 2\n2 3\n1 0\n1 2\n2 0\n"),
            (Headed::Mtx, "%%MatrixMarket matrix coordinate pattern general\n3 2 4\n2 2\n1 1\n2 1\n3 2\n"),
        ] {
            assert_eq!(edges(format, text), [[0, 1], [1, 2]], "{format:?}");
        }
    }
}
