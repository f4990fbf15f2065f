//! Checking that a hypergraph is simple and exact.
