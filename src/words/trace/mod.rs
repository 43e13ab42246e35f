//! The words for a trace: what was assumed about it, what an audit finds, and how two runs differ.
