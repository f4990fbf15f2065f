//! The ways a call into the core can fail.

use std::fmt;

use crate::base::message::{Piece, pieces};

/// Why a call stopped. The variant is the kind; its message is for the user, and may hold [`Piece`]s that are data.
#[derive(Debug)]
pub enum Error {
    /// Malformed input, or input over a limit.
    Input(String),
    /// The call needs more memory than it can have.
    Memory(String),
    /// The request is proved impossible.
    NotGraphic(String),
    /// The work allowed was spent without an answer.
    Undecided(String),
    /// The time limit of so many seconds has passed.
    OutOfTime(f64),
    /// The paper's "Error": a box holds more than σ/k balls.
    Allocation(String),
    /// The operating system refused something.
    Io(std::io::Error),
    /// The caller asked to stop.
    Cancelled,
}

/// A result with the core's [`Error`].
pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    /// The message with its fields still in it, to be made part of another.
    pub(crate) fn template(&self) -> String {
        match self {
            Self::Input(why)
            | Self::Memory(why)
            | Self::NotGraphic(why)
            | Self::Undecided(why)
            | Self::Allocation(why) => why.clone(),
            Self::OutOfTime(seconds) => format!("the time limit of {seconds} s was spent"),
            Self::Io(error) => error.to_string(),
            Self::Cancelled => "cancelled".into(),
        }
    }

    fn find<T>(&self, wanted: impl Fn(Piece) -> Option<T>) -> Option<T> {
        pieces(&self.template()).into_iter().find_map(wanted)
    }

    /// Where the fault is, such as "line 7".
    pub fn place(&self) -> Option<String> {
        self.find(|piece| if let Piece::Place(words) = piece { Some(words) } else { None })
    }

    /// The value at fault.
    pub fn value(&self) -> Option<serde_json::Value> {
        self.find(|piece| if let Piece::Value(_, value) = piece { Some(value) } else { None })
    }

    /// The name of the argument that would settle it.
    pub fn argument(&self) -> Option<String> {
        self.find(|piece| match piece {
            Piece::Argument(name, _) | Piece::Parameter(name) => Some(name),
            _ => None,
        })
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        pieces(&self.template()).iter().try_for_each(|piece| piece.fmt(f))
    }
}

impl std::error::Error for Error {}

impl From<std::io::Error> for Error {
    fn from(error: std::io::Error) -> Self {
        Self::Io(error)
    }
}

/// The error for a table of `len` items that could not be allocated.
#[cold]
pub fn no_room<T>(len: u64) -> Error {
    let bytes = grouped(len.saturating_mul(size_of::<T>() as u64));
    Error::Memory(format!("no memory for a table of {bytes} bytes; free some, or use a smaller input"))
}

/// `Vec::reserve`, or an error where that would abort the process.
#[inline]
pub fn make_room<T>(items: &mut Vec<T>, more: usize) -> Result<()> {
    // Doubling may be more than fits.
    let made = items.try_reserve(more).or_else(|_| items.try_reserve_exact(more));
    made.map_err(|_| no_room::<T>((items.len() as u64).saturating_add(more as u64)))
}

/// `Vec::with_capacity`, or an error.
pub fn with_room<T>(len: usize) -> Result<Vec<T>> {
    let mut vec = Vec::new();
    make_room(&mut vec, len).map(|()| vec)
}

/// `Vec::push`, or an error.
#[inline]
pub fn try_push<T>(items: &mut Vec<T>, item: T) -> Result<()> {
    if items.len() == items.capacity() {
        make_room(items, items.len() / 8 + 1)?;
    }
    items.push(item);
    Ok(())
}

/// `Iterator::collect`, or an error.
pub fn try_collect<T>(items: impl IntoIterator<Item = T>) -> Result<Vec<T>> {
    let mut items = items.into_iter();
    let (least, most) = items.size_hint();
    let mut vec = with_room(least)?;
    if most == Some(least) {
        vec.extend(items);
    } else {
        items.try_for_each(|item| try_push(&mut vec, item))?;
    }
    Ok(vec)
}

/// A vector of `len` copies of `value`, or an error where `vec!` would abort the process.
pub fn try_vec<T: Clone>(value: T, len: usize) -> Result<Vec<T>> {
    let mut vec = with_room(len)?;
    vec.resize(len, value);
    Ok(vec)
}

/// A count for a message: "1,200".
pub fn grouped(count: u64) -> String {
    match count / 1000 {
        0 => count.to_string(),
        thousands => format!("{},{:03}", grouped(thousands), count % 1000),
    }
}
