//! Transport with costs off the chain: against brute force, least squares, and certificates.

#[allow(dead_code)]
#[path = "../transport/check.rs"]
mod check;
#[path = "../common/mod.rs"]
mod common;
#[path = "../transport/families.rs"]
mod families;

mod brute;
mod cases;
mod planted;
mod random;
