//! Parsing and formatting text files.
