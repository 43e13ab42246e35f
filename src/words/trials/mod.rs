//! The words for trial rides: advice, convergence and sweeps.
