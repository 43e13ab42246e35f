//! The words for a track: its notices, its settings as flags, and the places in its file.
