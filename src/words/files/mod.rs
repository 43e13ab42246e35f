//! The words for what goes wrong with a file, and for what reading one noticed.
