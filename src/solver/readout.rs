//! The state in `f64`, for the layers that record and show it.

use super::float::{Float, resolution, wide};
use super::{Ledger, PhysicsStateV3};
use crate::curve::{Arithmetic, Place, Plain, Vec3};

/// Everything about the present tick that costs next to nothing to read.
#[derive(Clone, Copy, Debug)]
pub struct Readout {
    pub tick: u64,
    pub t: f64,
    /// Seconds that this tick took.
    pub dt: f64,
    pub u: f64,
    pub place: Place,
    /// Metres of heartline covered, forward or back.
    pub travelled: f64,
    pub heart: Vec3,
    pub com: Vec3,
    pub up: Vec3,
    pub speed: f64,
    pub heart_speed: f64,
    /// Vertical, lateral and longitudinal.
    pub g: [f64; 3],
    /// Roll, pitch and yaw, rad/s.
    pub w: [f64; 3],
    pub ledger: Ledger,
    pub normal_error: f64,
    pub substeps: u32,
    pub slow: bool,
    pub cost: f64,
}

/// The candidates of the last sub-step.
#[derive(Clone, Copy, Debug)]
pub struct Candidates {
    pub positions: [Vec3; 2],
    /// 0 or 1.
    pub chosen: usize,
    /// Metres to the rider's left of the candidates' middle at which the target normal would put
    /// the car.
    pub target_side: f64,
    /// Whether round-off could account for all of the distance between them.
    pub merged: bool,
}

impl Candidates {
    /// Metres between the two.
    pub fn gap(&self) -> f64 {
        (self.positions[0] - self.positions[1]).norm()
    }

    /// Metres to the rider's left of their middle at which the chosen one lies.
    pub fn side(&self) -> f64 {
        self.gap() * (0.5 - self.chosen as f64) + 0.0
    }
}

impl<T: Float> PhysicsStateV3<T> {
    #[inline(always)]
    pub(crate) fn readout(&self, math: impl Arithmetic) -> Readout {
        Readout {
            tick: self.tick,
            t: self.time(),
            dt: self.last.dt,
            u: self.u,
            place: self.pose.place,
            travelled: self.travelled,
            heart: wide(&self.pose.spot().position),
            com: wide(&self.position),
            up: wide(&self.pose.normal()),
            speed: self.motion.speed.into(),
            heart_speed: self.motion.heart_speed.into(),
            g: [self.last.g_vert, self.last.g_lat, self.last.g_long].map(Into::into),
            w: self.turn_rates.map(Into::into),
            ledger: self.ledger_by(math),
            normal_error: self.last.normal_error.into(),
            substeps: self.last.substeps,
            slow: self.last.slow,
            cost: self.cost,
        }
    }

    /// Any number that went astray ends up in the cost or the forces.
    #[inline(always)]
    pub(crate) fn is_finite(&self) -> bool {
        (self.cost + self.last.g_long.into()).abs() < f64::MAX
    }

    /// What `possible_positions` gave at this tick's `u`. The slow regime has no candidates.
    pub(crate) fn candidates(&self) -> Option<Candidates> {
        let sphere = self.sphere?;
        let positions = sphere.cut(&self.pose.spot(), self.model.offset)?.map(|cut| wide(&cut));
        let miss = positions.map(|candidate| (candidate - wide(&self.position)).norm_squared());
        let chosen = usize::from(miss[1] < miss[0]);
        // Near a double point, an error e in the sphere's radius r parts the two by √(8·r·e).
        let blur = 32.0 * sphere.radius.into() * resolution(&self.position);
        let merged = (positions[0] - positions[1]).norm_squared() <= blur;
        let mut found = Candidates { positions, chosen, target_side: 0.0, merged };
        found.target_side = found.side() + (self.model.offset * self.miss).into();
        Some(found)
    }

    /// Metres that the last sub-step went to the rider's left of the candidates' middle.
    #[inline(always)]
    pub(crate) fn sidestep(&self) -> f64 {
        self.sidestep.into()
    }

    /// Whether a sidestep of `metres` is more than round-off, and than a `share` of the sphere's
    /// radius.
    pub(crate) fn is_clear_sidestep(&self, metres: f64, share: f64) -> bool {
        let radius = self.sphere.map_or(0.0, |sphere| sphere.radius.into());
        metres > (share * radius).max(16.0 * resolution(&self.position))
    }

    /// Every state variable, by name.
    pub(crate) fn variables(&self) -> Vec<(&'static str, f64)> {
        let now = self.readout(Plain);
        let mut list = vec![
            ("u", now.u),
            ("s", now.place.s),
            ("speed", now.speed),
            ("heart_speed", now.heart_speed),
        ];
        let triples = [
            (["com_x", "com_y", "com_z"], now.com.into()),
            (["v_x", "v_y", "v_z"], wide(&self.velocity()).into()),
            (["up_x", "up_y", "up_z"], now.up.into()),
            (["w_roll", "w_pitch", "w_yaw"], now.w),
            (["g_vert", "g_lat", "g_long"], now.g),
            (
                ["e_kin", "e_pot", "e_rot"],
                [now.ledger.kinetic, now.ledger.potential, now.ledger.rotational],
            ),
            (["x", "y", "z"], now.heart.into()),
        ];
        list.extend(
            triples
                .into_iter()
                .flat_map(|(names, values): (_, [f64; 3])| names.into_iter().zip(values)),
        );
        list.extend([
            ("work_friction", now.ledger.friction),
            ("work_drag", now.ledger.drag),
            ("work_brake", now.ledger.brake),
            ("work_drive", now.ledger.drive),
            ("drift", now.ledger.drift()),
            ("cost", now.cost),
        ]);
        list
    }
}
