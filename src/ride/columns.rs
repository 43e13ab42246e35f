//! The one table of columns, which feeds the CSV, the breakpoints and the charts.

use std::ops::Index;

use super::Cursor;
use crate::text::{quoted, suggestion};

macro_rules! columns {
    (|$cursor:ident, $now:ident, $found:ident| $($variant:ident $name:literal $unit:literal = $value:expr;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Column { $($variant),* }

        impl Column {
            pub const COUNT: usize = [$($name),*].len();
            pub const ALL: [Self; Self::COUNT] = [$(Self::$variant),*];

            pub fn name(self) -> &'static str {
                [$($name),*][self as usize]
            }

            pub fn unit(self) -> &'static str {
                [$($unit),*][self as usize]
            }
        }

        impl Row {
            pub(super) fn of($cursor: &Cursor) -> Self {
                let ($now, $found) = (&$cursor.now, $cursor.candidates());
                Self([$($value),*])
            }
        }
    };
}

/// A cell with no value, as the candidates have in the slow regime.
const EMPTY: f64 = f64::NAN;

// Scripts count on this order: add new columns at the end.
columns! { |cursor, now, found|
    Tick "tick" "" = now.tick as f64;
    Time "t" "s" = now.t;
    U "u" "" = now.u;
    S "s" "m" = now.place.s;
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
    WRoll "w_roll" "rad/s" = now.w[0];
    WPitch "w_pitch" "rad/s" = now.w[1];
    WYaw "w_yaw" "rad/s" = now.w[2];
    Kinetic "e_kin" "J" = now.ledger.kinetic;
    Potential "e_pot" "J" = now.ledger.potential;
    Rotational "e_rot" "J" = now.ledger.rotational;
    Friction "work_friction" "J" = now.ledger.friction;
    Drag "work_drag" "J" = now.ledger.drag;
    Brake "work_brake" "J" = now.ledger.brake;
    Drive "work_drive" "J" = now.ledger.drive;
    Drift "drift" "J" = now.ledger.drift();
    Cand1X "cand1_x" "m" = found.map_or(EMPTY, |c| c.positions[0].x);
    Cand1Y "cand1_y" "m" = found.map_or(EMPTY, |c| c.positions[0].y);
    Cand1Z "cand1_z" "m" = found.map_or(EMPTY, |c| c.positions[0].z);
    Cand2X "cand2_x" "m" = found.map_or(EMPTY, |c| c.positions[1].x);
    Cand2Y "cand2_y" "m" = found.map_or(EMPTY, |c| c.positions[1].y);
    Cand2Z "cand2_z" "m" = found.map_or(EMPTY, |c| c.positions[1].z);
    Chosen "chosen" "" = found.map_or(EMPTY, |c| c.chosen as f64 + 1.0);
    NormalError "normal_err" "rad" = now.normal_error;
    Substeps "substeps" "" = f64::from(now.substeps);
    Cost "cost" "" = now.cost;
    Explained "drift_explained" "J" = now.ledger.explained;
    Unexplained "drift_unexplained" "J" = now.ledger.unexplained();
    DriftStep "drift_step" "J" = cursor.events.drift_step;
    Side "chosen_side" "m" = found.map_or(EMPTY, |c| c.side());
    Travelled "travelled" "m" = now.travelled;
    Lap "lap" "" = now.place.laps + 1.0;
}

impl Column {
    pub fn named(name: &str) -> Result<Self, String> {
        Self::ALL.into_iter().find(|column| column.name().eq_ignore_ascii_case(name)).ok_or_else(
            || {
                format!(
                    "there is no column {}; {}",
                    quoted(name),
                    suggestion(name, Self::ALL.map(Self::name))
                )
            },
        )
    }

    pub fn is_whole(self) -> bool {
        matches!(self, Self::Tick | Self::Chosen | Self::Substeps | Self::Lap)
    }
}

/// One tick's value in every column. An empty cell is NaN.
#[derive(Clone, Copy, Debug)]
pub struct Row(pub [f64; Column::COUNT]);

impl Index<Column> for Row {
    type Output = f64;

    fn index(&self, column: Column) -> &f64 {
        &self.0[column as usize]
    }
}
