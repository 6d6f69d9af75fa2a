//! Connected subgraphs with given degrees.
