//! Text with a row for each vertex or edge, such as weights and the records of HIF.

use super::digits::{SLACK, Text, Weights};
use crate::base::error::{Error, Result};
use crate::base::memory::zeros;

/// What stands at one place of every row.
pub enum Column<'a> {
    /// The same text in each.
    Fixed(&'a str),
    /// A text for each.
    Texts(&'a [String]),
    /// A number for each.
    Numbers(Weights<'a>),
}

/// The rows, one after another. All columns but the fixed ones must have one length.
pub fn spell_columns(columns: &[Column]) -> Result<Vec<u8>> {
    let mut lengths = columns.iter().filter_map(|column| match column {
        Column::Fixed(_) => None,
        Column::Texts(texts) => Some(texts.len()),
        Column::Numbers(numbers) => Some(numbers.count()),
    });
    let rows = lengths.next().unwrap_or(0);
    if lengths.any(|length| length != rows) {
        return Err(Error::Input("the columns differ in length; give one value a vertex or edge".into()));
    }
    let bytes = columns.iter().map(|column| match column {
        Column::Fixed(text) => rows * text.len(),
        Column::Texts(texts) => texts.iter().map(|text| text.len()).sum(),
        Column::Numbers(_) => rows * Weights::MOST_BYTES,
    });
    let mut buffer = zeros(bytes.sum::<usize>() + SLACK)?;
    let mut text = Text { buffer: &mut buffer, len: 0 };
    for row in 0..rows {
        for column in columns {
            match column {
                Column::Fixed(fixed) => text.extend(fixed.as_bytes()),
                Column::Texts(texts) => text.extend(texts[row].as_bytes()),
                Column::Numbers(numbers) => numbers.spell(row, &mut text),
            }
        }
    }
    let len = text.len;
    buffer.truncate(len);
    Ok(buffer)
}
