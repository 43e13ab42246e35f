//! The one table of columns, which feeds the CSV, traces, expressions and the charts.

use std::ops::{Index, IndexMut};

use super::{CandidatePair, TickReadout};
use crate::curve::Vec3;
use crate::text::{did_you_mean, quote_for_message};

macro_rules! columns {
    (|$now:ident, $derived:ident| $($variant:ident $name:literal $unit:literal = $value:expr;)*) => {
        /// A column of a [`Row`]. The CSV's columns come first. They are followed by a trace's
        /// residuals and measured energy, the charts' distance axis, and the user's plots.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[cfg_attr(not(feature = "cli"), expect(dead_code))]
        pub enum Column { $($variant,)* StepError, ForceError, EnergyChange, Distance, Plot1, Plot2, Plot3, Plot4 }

        impl Column {
            pub const CSV_COUNT: usize = [$($name),*].len();
            pub const CSV: [Self; Self::CSV_COUNT] = [$(Self::$variant),*];
            pub const RESIDUALS: [Self; 3] = [Self::StepError, Self::ForceError, Self::EnergyChange];
            #[cfg(feature = "cli")]
            pub const PLOTS: [Self; 4] = [Self::Plot1, Self::Plot2, Self::Plot3, Self::Plot4];

            pub fn name(self) -> &'static str {
                [$($name,)* "step_error", "force_error", "energy_change"].get(self as usize).unwrap_or(&"")
            }

            pub fn unit(self) -> &'static str {
                [$($unit,)* "m", "m/s²", "J/kg", "m"].get(self as usize).unwrap_or(&"")
            }
        }

        impl Row {
            pub fn from_readout($now: &TickReadout, $derived: &DerivedValues) -> Self {
                Self([$($value,)* EMPTY, EMPTY, EMPTY, $derived.distance, EMPTY, EMPTY, EMPTY, EMPTY])
            }
        }
    };
}

/// The values that a row needs beyond the readout, computed only when a row is asked for.
pub struct DerivedValues {
    pub candidates: Option<CandidatePair>,
    pub velocity: Vec3,
    pub angular_velocity: Vec3,
    /// This tick's change in the drift, J.
    pub drift_step: f64,
    /// The `y` of the track's lowest point, m.
    pub ground_y: f64,
    /// Equal to `s` until the car turns round, and still rising after that, m.
    pub distance: f64,
    /// The vertical, lateral and longitudinal forces in the front car and in the back car, in g.
    pub front_and_back_g: [[f64; 3]; 2],
}

/// A cell with no value, such as a candidate when the car is too slow to have any.
const EMPTY: f64 = f64::NAN;

// Scripts count on this order: add new columns at the end.
columns! { |now, derived|
    Tick "tick" "" = now.tick as f64;
    Time "t" "s" = now.t;
    U "u" "" = now.u;
    S "s" "m" = now.location.s;
    X "x" "m" = now.heart.x;
    Y "y" "m" = now.heart.y;
    Z "z" "m" = now.heart.z;
    ComX "com_x" "m" = now.com.x;
    ComY "com_y" "m" = now.com.y;
    ComZ "com_z" "m" = now.com.z;
    UpX "up_x" "" = now.up.x;
    UpY "up_y" "" = now.up.y;
    UpZ "up_z" "" = now.up.z;
    Speed "speed" "m/s" = now.speed;
    HeartSpeed "heart_speed" "m/s" = now.heart_speed;
    GVert "g_vert" "g" = now.g[0];
    GLat "g_lat" "g" = now.g[1];
    GLong "g_long" "g" = now.g[2];
    WRoll "w_roll" "rad/s" = now.turn_rates[0];
    WPitch "w_pitch" "rad/s" = now.turn_rates[1];
    WYaw "w_yaw" "rad/s" = now.turn_rates[2];
    Kinetic "e_kin" "J" = now.ledger.kinetic;
    Potential "e_pot" "J" = now.ledger.potential;
    Rotational "e_rot" "J" = now.ledger.rotational;
    Friction "work_friction" "J" = now.ledger.friction;
    Drag "work_drag" "J" = now.ledger.drag;
    Brake "work_brake" "J" = now.ledger.brake;
    Drive "work_drive" "J" = now.ledger.drive;
    Drift "drift" "J" = now.ledger.drift();
    Cand1X "cand1_x" "m" = derived.candidates.map_or(EMPTY, |pair| pair.positions[0].x);
    Cand1Y "cand1_y" "m" = derived.candidates.map_or(EMPTY, |pair| pair.positions[0].y);
    Cand1Z "cand1_z" "m" = derived.candidates.map_or(EMPTY, |pair| pair.positions[0].z);
    Cand2X "cand2_x" "m" = derived.candidates.map_or(EMPTY, |pair| pair.positions[1].x);
    Cand2Y "cand2_y" "m" = derived.candidates.map_or(EMPTY, |pair| pair.positions[1].y);
    Cand2Z "cand2_z" "m" = derived.candidates.map_or(EMPTY, |pair| pair.positions[1].z);
    Chosen "chosen" "" = derived.candidates.map_or(EMPTY, |pair| pair.chosen as f64 + 1.0);
    NormalError "normal_err" "rad" = now.normal_error;
    Substeps "substeps" "" = f64::from(now.substeps);
    Cost "cost" "" = now.cost;
    DriftExplained "drift_explained" "J" = now.ledger.explained;
    DriftUnexplained "drift_unexplained" "J" = now.ledger.unexplained();
    DriftStep "drift_step" "J" = derived.drift_step;
    ChosenSide "chosen_side" "m" = derived.candidates.map_or(EMPTY, |pair| pair.chosen_lateral_offset());
    Travelled "travelled" "m" = now.travelled;
    Lap "lap" "" = now.location.laps + 1.0;
    VX "v_x" "m/s" = derived.velocity.x;
    VY "v_y" "m/s" = derived.velocity.y;
    VZ "v_z" "m/s" = derived.velocity.z;
    WX "w_x" "rad/s" = derived.angular_velocity.x;
    WY "w_y" "rad/s" = derived.angular_velocity.y;
    WZ "w_z" "rad/s" = derived.angular_velocity.z;
    Radius "radius" "m" = Some(now.curvature.norm().recip()).filter(|&radius| radius < 1e9).unwrap_or(EMPTY);
    Bank "bank" "rad" = now.bank_angle().unwrap_or(EMPTY);
    Height "height" "m" = now.heart.y - derived.ground_y;
    Energy "e_total" "J" = now.ledger.total_energy();
    GTotal "g_total" "g" = Vec3::from(now.g).norm();
    GVertFront "g_vert_front" "g" = derived.front_and_back_g[0][0];
    GVertBack "g_vert_back" "g" = derived.front_and_back_g[1][0];
    GLatFront "g_lat_front" "g" = derived.front_and_back_g[0][1];
    GLatBack "g_lat_back" "g" = derived.front_and_back_g[1][1];
    GLongFront "g_long_front" "g" = derived.front_and_back_g[0][2];
    GLongBack "g_long_back" "g" = derived.front_and_back_g[1][2];
}

impl Column {
    pub const HEART: [Self; 3] = [Self::X, Self::Y, Self::Z];
    pub const COM: [Self; 3] = [Self::ComX, Self::ComY, Self::ComZ];
    pub const UP: [Self; 3] = [Self::UpX, Self::UpY, Self::UpZ];
    pub const VELOCITY: [Self; 3] = [Self::VX, Self::VY, Self::VZ];
    pub const ANGULAR_VELOCITY: [Self; 3] = [Self::WX, Self::WY, Self::WZ];
    pub const TURN_RATES: [Self; 3] = [Self::WRoll, Self::WPitch, Self::WYaw];
    pub const CANDIDATES: [[Self; 3]; 2] =
        [[Self::Cand1X, Self::Cand1Y, Self::Cand1Z], [Self::Cand2X, Self::Cand2Y, Self::Cand2Z]];
    pub const FORCES: [Self; 3] = [Self::GVert, Self::GLat, Self::GLong];

    /// Whether the column belongs to a single sub-step, and so cannot be interpolated between
    /// ticks.
    pub fn is_single_step_value(self) -> bool {
        let candidates = Self::Cand1X as usize..=Self::Chosen as usize;
        candidates.contains(&(self as usize))
            || self.is_integer()
            || matches!(self, Self::ChosenSide | Self::DriftStep)
    }

    /// Every column that has a name.
    pub fn all_named() -> impl Iterator<Item = Self> {
        Self::CSV.into_iter().chain(Self::RESIDUALS)
    }

    pub fn from_name(name: &str) -> Result<Self, UnknownColumn> {
        let found = Self::all_named().find(|column| column.name().eq_ignore_ascii_case(name));
        found.ok_or_else(|| UnknownColumn(name.into()))
    }

    pub fn is_integer(self) -> bool {
        matches!(self, Self::Tick | Self::Chosen | Self::Substeps | Self::Lap)
    }
}

/// A name that no column has.
#[derive(Debug, thiserror::Error)]
#[error("there is no column {}; {}", quote_for_message(.0), self.hint())]
pub struct UnknownColumn(String);

impl UnknownColumn {
    fn hint(&self) -> String {
        did_you_mean(&self.0, Column::all_named().map(Column::name))
    }
}

/// One tick's value in every column. An empty cell is NaN.
#[derive(Clone, Copy, Debug)]
pub struct Row(pub [f64; Row::WIDTH]);

impl Row {
    pub const WIDTH: usize = Column::Plot4 as usize + 1;
    pub const EMPTY: Self = Self([EMPTY; Self::WIDTH]);

    pub fn vector(&self, [x, y, z]: [Column; 3]) -> Vec3 {
        Vec3::new(self[x], self[y], self[z])
    }
}

impl IndexMut<Column> for Row {
    fn index_mut(&mut self, column: Column) -> &mut f64 {
        &mut self.0[column as usize]
    }
}

impl Index<Column> for Row {
    type Output = f64;

    fn index(&self, column: Column) -> &f64 {
        &self.0[column as usize]
    }
}
