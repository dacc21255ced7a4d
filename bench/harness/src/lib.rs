//! The part of `nerode-bench` that does not depend on Nerode: workloads, peers, timing, result
//! files and reports. It is a crate of its own so that a change to the engine does not rebuild it.

pub mod compare;
pub mod engine;
pub mod files;
pub mod peers;
pub mod progress;
pub mod results;
pub mod suite;
pub mod summary;
pub mod synthetic;
pub mod table;
pub mod threads;
pub mod timing;
pub mod trial;
pub mod workload;
