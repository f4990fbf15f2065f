//! Null models: mixed edge sizes and uniform sampling.
