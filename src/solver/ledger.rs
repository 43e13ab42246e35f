//! The energy ledger: each force's own work, and the drift that is left when all are counted.

/// Where the energy is and where it has gone, in joules. Each entry is computed on its own, and
/// none by subtracting the others.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Ledger {
    /// The energy of the centre of mass's motion.
    pub kinetic: f64,
    /// The potential energy of the centre of mass's height above the origin.
    pub potential: f64,
    /// The energy of the car's rotation.
    pub rotational: f64,
    /// The sum of the kinetic, potential and rotational energies at the start.
    pub initial: f64,
    /// Taken by friction so far.
    pub friction: f64,
    /// Taken by air drag so far.
    pub drag: f64,
    /// Taken by brakes so far.
    pub brake: f64,
    /// Given by lifts and launches so far.
    pub drive: f64,
    /// The drift that `v3`'s gravity term predicts: `−½·m·g²·dt²` for each sub-step on a sphere.
    pub explained: f64,
}

impl Ledger {
    /// The energy that the car has now, of all three kinds.
    pub(crate) fn total_energy(&self) -> f64 {
        self.kinetic + self.potential + self.rotational
    }

    /// Energy that has appeared, or if negative vanished, with no force to account for it.
    pub fn drift(&self) -> f64 {
        self.total_energy() - self.initial + self.friction + self.drag + self.brake - self.drive
    }

    /// The drift that the gravity term does not explain: round-off, or a bug.
    pub fn unexplained(&self) -> f64 {
        self.drift() - self.explained
    }
}
