//! Every solver as data: its arguments, how to make an instance and call it, and how to judge its answer. The fuzz
//! targets include this module too.

pub mod args;
pub mod exports;
pub mod instances;
pub mod oracle;
