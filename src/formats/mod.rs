//! Parsing and formatting text files, one module a layout.
//!
//! A [`Reader`] takes a file in pieces that end with a line, so memory follows the piece wherever the layout
//! allows. Decoding, and the choice of format and delimiter, are the caller's.
//!
//! Each group of modules uses only those above it. To add a layout, implement `parser::Parser` in a module
//! of its own, and give it a variant of [`Headed`] or [`Shape`].

// What the layouts share.
mod buckets;
mod cells;
mod digits;
mod fields;
mod grouping;
mod json;
mod parser;
mod rows;
mod table;

// The layouts.
mod alist;
mod cnf;
mod directed;
mod edge_list;
mod gmt;
mod hif;
mod incidences;
mod konect;
mod lists;
mod literal;
mod matrix;
mod metis;
mod mtx;
mod nets;
mod numbers;
mod parts;

// What is judged before a parser is chosen.
pub mod guess;

// The drivers.
mod columns;
mod formatter;
mod reader;
mod transpose;

pub use cells::{Content, Line, Syntax, cut};
pub use columns::{Column, spell_columns};
pub use digits::Weights;
pub use fields::whole_float;
pub use formatter::{Plan, Spelling, Style};
pub use hif::parse as parse_hif;
pub use json::Id;
pub use lists::parse as parse_lists;
pub use literal::{Literal, parse as parse_literal};
pub use reader::{Headed, Reader, Shape};
pub use rows::Rows;
pub use table::{BothWays, Dialect};
pub use transpose::transpose;
