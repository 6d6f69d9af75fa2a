//! Multi-index transport.
