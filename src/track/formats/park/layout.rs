//! Where each field lies in its chunk. `SIZE` is a number of bytes, and the rest are byte offsets.

pub mod park {
    /// The version comes before the children.
    pub const CHILDREN: usize = 4;
}

/// What lies between a coaster's name and its description.
pub mod spline_reference {
    pub const SIZE: usize = 20;
    pub const MODE: usize = 3;
    pub const RIGHT: usize = 4;
    pub const UP: usize = 12;
}

/// What follows a coaster's description.
pub mod coaster {
    pub const SIZE: usize = 54;
    pub const STYLE: usize = 0;
    pub const OPERATION: usize = 37;
    pub const PHYSICS: usize = 45;
    pub const CARS: usize = 47;
}

/// What follows the name of a train's starting block.
pub mod train {
    pub const CARS: usize = 0;
    pub const RUNS_BACKWARD: usize = 8;
}

pub mod resistance {
    pub const FRICTION: usize = 0;
    pub const DRAG: usize = 8;
}

/// What follows the name of a switch or a transfer table.
pub mod special_track {
    pub const INPUT_COUNT: usize = 52;
    pub const OUTPUT_COUNT: usize = 56;
    pub const LINKS: usize = 60;
}

/// What comes before a track's vertices.
pub mod track {
    pub const SIZE: usize = 76;
    pub const IS_CLOSED: usize = 0;
    pub const START_ROLL: usize = 1;
    pub const START_IS_VERTICAL: usize = 9;
    pub const END_ROLL: usize = 10;
    pub const END_IS_VERTICAL: usize = 18;
    pub const VERTEX_COUNT: usize = 72;
    /// Measured from the end of the vertices.
    pub const CHILDREN: usize = 60;
}

pub mod vertex {
    pub const SIZE: usize = 56;
    pub const X: usize = 0;
    pub const Y: usize = 8;
    pub const Z: usize = 16;
    pub const WEIGHT: usize = 24;
    pub const IS_STRICT: usize = 33;
}

pub mod roll {
    pub const POSITION: usize = 0;
    pub const DEGREES: usize = 8;
    pub const IS_VERTICAL: usize = 16;
    pub const IS_STRICT: usize = 17;
}

pub mod seat_rotation {
    pub const DEGREES: usize = 8;
}

pub mod separator {
    pub const POSITION: usize = 0;
    pub const CHILDREN: usize = 36;
}

pub mod section {
    pub const KIND: usize = 0;
    pub const NAME: usize = 4;
    /// Measured from the end of the name.
    pub const DEVICE: usize = 26;
}

/// The offsets of a speed, and of the rate at which it is approached.
#[derive(Clone, Copy)]
pub struct DriveFieldOffsets {
    pub speed: usize,
    pub rate: usize,
}

pub mod lift {
    pub const SPEED: usize = 8;
}

pub mod transport {
    use super::DriveFieldOffsets;

    pub const SPEEDING_UP: DriveFieldOffsets = DriveFieldOffsets { speed: 1, rate: 9 };
    pub const SLOWING: DriveFieldOffsets = DriveFieldOffsets { speed: 1, rate: 17 };
}

pub mod brake {
    use super::DriveFieldOffsets;

    pub const SLOWING: DriveFieldOffsets = DriveFieldOffsets { speed: 10, rate: 2 };
    pub const HAS_TRANSPORT: usize = 67;
    pub const TRANSPORT: DriveFieldOffsets = DriveFieldOffsets { speed: 69, rate: 77 };
    pub const HAS_LAUNCH: usize = 93;
    pub const LAUNCH: DriveFieldOffsets = DriveFieldOffsets { speed: 102, rate: 94 };
}

pub mod station {
    use super::DriveFieldOffsets;

    pub const HAS_TRANSPORT: usize = 0;
    pub const TRANSPORT: DriveFieldOffsets = DriveFieldOffsets { speed: 2, rate: 10 };
    pub const DECELERATION: usize = 26;
    pub const HAS_LAUNCH: usize = 66;
    pub const LAUNCH: DriveFieldOffsets = DriveFieldOffsets { speed: 75, rate: 67 };
    pub const ONLY_UNLOADS: usize = 83;
}
