//! Which way is up in a trace, and what its unit of length is.

use crate::curve::Vec3;
use crate::solver::ONE_G;

/// The length units that can be recognised from a fitted gravity, each in metres.
pub const LENGTH_UNITS: [(&str, f64); 4] =
    [("feet", 0.3048), ("inches", 0.0254), ("centimetres", 0.01), ("millimetres", 0.001)];
/// Every common value of Earth's gravity, from 9.8 m/s² to 32 ft/s², is within this fraction of
/// `ONE_G`.
const EARTH_GRAVITY_TOLERANCE: f64 = 0.01;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TraceAxes {
    /// The index of the vertical axis: 0 for x, 1 for y and 2 for z.
    pub vertical: usize,
    /// Whether the vertical axis points down, as a screen's y does.
    pub points_down: bool,
    /// The metres in one of the trace's units.
    pub scale: f64,
    /// The speed column's unit, in the trace's units of length a second.
    pub speed_unit: f64,
}

impl TraceAxes {
    pub const Y_UP_METRES: Self =
        Self { vertical: 1, points_down: false, scale: 1.0, speed_unit: 1.0 };

    /// The metres per trace unit that make `gravity` equal to Earth's, or 1 if no known unit does.
    pub fn scale_from_gravity(gravity: f64) -> f64 {
        let mut scales = LENGTH_UNITS.into_iter().map(|(_, metres)| metres);
        scales
            .find(|metres| (gravity * metres / ONE_G - 1.0).abs() < EARTH_GRAVITY_TOLERANCE)
            .unwrap_or(1.0)
    }

    /// Rotates a vector so that y is up. A rotation keeps handedness, so left turns stay left
    /// turns.
    pub fn rotate_to_y_up(&self, v: Vec3) -> Vec3 {
        let rotated = match self.vertical {
            0 => Vec3::new(-v.y, v.x, v.z),
            1 => v,
            _ => Vec3::new(v.x, v.z, -v.y),
        };
        if self.points_down { Vec3::new(rotated.x, -rotated.y, -rotated.z) } else { rotated }
    }
}
