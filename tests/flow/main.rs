//! Min-cost flow: known answers through the C interface, and certificates on random networks.

mod cases;
mod check;
#[path = "../common/mod.rs"]
mod common;
mod random;
