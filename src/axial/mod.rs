//! Axial assignment.
