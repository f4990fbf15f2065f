//! Null models: hypergraphs with edges of mixed sizes, and uniform sampling.
//!
//! A *stub* is one place in one edge, and a *switch* exchanges the vertices of two stubs.
//! [`mixed`] builds one hypergraph; [`sampler`] draws from all of them, by [`rejection`] or by the [`chain`].
//! Both first take the sparsest equivalent problem from [`reduction`].

pub mod chain;
pub mod degree_moves;
pub mod edge_list;
pub mod fingerprints;
pub mod mixed;
pub mod prices;
pub mod reduction;
pub mod rejection;
pub mod repair;
pub mod sampler;
pub mod simplify;
pub mod starts;
pub mod switchboard;
pub mod work;
