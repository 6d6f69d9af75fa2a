//! Two-index assignment.
