//! Transport: known answers through the C interface, and certificates on random families of tables.

mod cases;
mod check;
#[path = "../common/mod.rs"]
mod common;
mod families;
mod layered;
mod random;
