//! Putting one row of a trace on the track, and deriving whatever it does not give.

use crate::audit::on_track::{earliest_point_on_tube, project_onto_curve};
use crate::audit::rows::cell_value;
use crate::curve::{Curve, CurvePoint, Vec3, unit_perpendicular};
use crate::solver::{
    CarModel, CarMotion, CarState, MIN_STRETCH_FACTOR, Pose, kinetic_energy_terms,
};
use crate::tick::{Column, Row};
use crate::trace::Trace;

/// Which groups of columns a trace provides.
#[derive(Clone, Copy, Debug)]
pub struct ProvidedColumns {
    pub com: bool,
    pub heart: bool,
    pub up: bool,
    pub u: bool,
    pub s: bool,
    pub speed: bool,
    pub velocity: bool,
    pub turn_rates: bool,
    pub angular_velocity: bool,
}

impl ProvidedColumns {
    pub fn from_trace(trace: &Trace) -> Self {
        Self {
            com: trace.has_columns(&Column::COM),
            heart: trace.has_columns(&Column::HEART),
            up: trace.has_columns(&Column::UP),
            u: trace.has_columns(&[Column::U]),
            s: trace.has_columns(&[Column::S]),
            speed: trace.has_columns(&[Column::Speed]),
            velocity: trace.has_columns(&Column::VELOCITY),
            turn_rates: trace.has_columns(&Column::TURN_RATES),
            angular_velocity: trace.has_columns(&Column::ANGULAR_VELOCITY),
        }
    }

    pub fn has_rotation(self) -> bool {
        self.turn_rates || self.angular_velocity
    }
}

/// A row's pose, and where it has the centre of mass.
#[derive(Clone, Copy)]
pub struct RowPlacement {
    pub pose: Pose<f64>,
    pub com: Vec3,
}

/// Locates a row on the track. `previous` is where the row before was, if there was one.
pub fn place_row_on_track(
    curve: &Curve,
    offset: f64,
    provided: ProvidedColumns,
    row: &Row,
    previous: Option<&CurvePoint>,
) -> RowPlacement {
    let up = provided.up.then(|| row.vector(Column::UP));
    let com = provided.com.then(|| row.vector(Column::COM));
    let heart = provided.heart.then(|| row.vector(Column::HEART));
    let at = match heart.or(com) {
        _ if provided.u => {
            let approximate_s = if provided.s {
                row[Column::S]
            } else {
                previous.map_or(0.0, |previous| previous.location.s)
            };
            curve.point_at_u(row[Column::U], approximate_s)
        }
        Some(point) if !provided.s || previous.is_some() => {
            let radius = if provided.heart { 0.0 } else { offset };
            let from =
                previous.copied().unwrap_or_else(|| earliest_point_on_tube(curve, &point, radius));
            project_onto_curve(curve, &point, from)
        }
        _ => curve.point_at_s(row[Column::S].clamp(0.0, 1e6 * curve.length()), 0),
    };
    let com_to_heart = com.filter(|_| offset > 0.0).map(|com| at.position - com);
    let up = up
        .or(com_to_heart)
        .and_then(|up| unit_perpendicular(&up, &at.tangent, 0.0))
        .unwrap_or_else(|| curve.authored_up(&at));
    RowPlacement {
        pose: Pose::new(&at, up),
        com: com.unwrap_or(heart.unwrap_or(at.position) - up * offset),
    }
}

/// The car's state in a row. Rates that the row does not give are differences between `from` and
/// `to`, two neighbouring rows `dt` apart. `placement` is `to`, except in the first row, where it
/// is `from`.
pub fn car_state_from_row(
    model: &CarModel<f64>,
    provided: ProvidedColumns,
    row: &Row,
    placement: &RowPlacement,
    [from, to]: [&RowPlacement; 2],
    dt: f64,
) -> CarState<f64> {
    let pose = &placement.pose;
    let per_second = if dt > 0.0 { 1.0 / dt } else { 0.0 };
    let velocity = if provided.velocity {
        row.vector(Column::VELOCITY)
    } else {
        (to.com - from.com) * per_second
    };
    let speed = if provided.speed { row[Column::Speed].abs() } else { velocity.norm() };
    let turn_rates = if provided.turn_rates {
        Some(row.vector(Column::TURN_RATES))
    } else if provided.angular_velocity {
        let angular_velocity = row.vector(Column::ANGULAR_VELOCITY);
        let axes = [pose.point.tangent, -pose.left, pose.up];
        Some(Vec3::from(axes.map(|axis| angular_velocity.dot(&axis))))
    } else {
        None
    };
    let roll_rate = match turn_rates {
        Some(rates) => rates.x,
        None => from.pose.roll_angle_to(&to.pose.point.tangent, &to.pose.up) * per_second,
    };

    let heart_speed = cell_value(row, Column::HeartSpeed);
    let along_track_speed = heart_speed.unwrap_or_else(|| velocity.dot(&pose.point.tangent));
    let heading = if along_track_speed < 0.0 { -1.0 } else { 1.0 };
    let forward_speed = (speed.powi(2) - (model.offset * roll_rate).powi(2)).max(0.0).sqrt();

    let stretch_factor = pose.stretch_factor(model.offset).abs().max(MIN_STRETCH_FACTOR);
    let heart_speed = heart_speed.unwrap_or(heading * forward_speed / stretch_factor);
    let [pitch_rate, yaw_rate] = turn_rates
        .map_or(pose.curvature_up_and_left().map(|bend| bend * heart_speed), |rates| {
            [rates.y, rates.z]
        });

    // A train's bank is fixed to the track, so all of its roll is the track's.
    let (twist, free_roll) = if model.train.is_some() && heart_speed != 0.0 {
        (roll_rate / heart_speed, 0.0)
    } else {
        (0.0, roll_rate)
    };
    let pose = &Pose { twist, ..*pose }.with_train_means(model, speed);
    let energy_terms = kinetic_energy_terms(model, pose, free_roll);
    let other_cars_energy = energy_terms
        .motion_from_energy(energy_terms.energy_at_speed(speed), heading)
        .other_cars_energy;
    let motion = CarMotion {
        heading,
        speed,
        heart_speed,
        roll_rate,
        pitch_rate,
        yaw_rate,
        other_cars_energy,
    };
    let car = CarState::new(model, pose, &energy_terms, motion, 0.0);
    CarState { position: placement.com, direction: velocity, ..car }
}
