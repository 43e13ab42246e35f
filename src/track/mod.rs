//! A track with its settings and zones.
//!
//! Bytes become a [`TrackSource`], and a source with the user's flags becomes a [`Track`].
//!
//! | Files | What they hold |
//! |---|---|
//! | `source`, `samples`, `formats/` | Finding and reading the bytes |
//! | `design`, `import/`, `repeats` | A track file's data, the assumptions for an imported shape, and merging repeated points |
//! | `setting`, `setting_types`, `settings`, `setting_error`, `variable` | The table of settings, and what the user changes |
//! | `zone_request`, `zone_edit`, `zone_check` | The user's changes to zones, and the valid values of a zone |
//! | `build`, `train` | Assembling a track from its source and overrides, and adding its train |
//! | `notice`, `plausibility`, `unmodelled` | What was assumed, looks wrong or is left out |
//! | `reshape` | Rebuilding a track after its points are moved |
//! | `key_location` | Finding the point or key in the file that is nearest a place on the track |

mod build;
mod design;
mod formats;
mod import;
mod key_location;
mod notice;
mod plausibility;
mod repeats;
mod reshape;
mod samples;
mod setting;
mod setting_error;
mod setting_types;
mod settings;
mod source;
#[cfg(test)]
#[cfg(feature = "cli")]
mod tests;
mod train;
mod unmodelled;
mod variable;
mod zone_check;
mod zone_edit;
#[cfg(feature = "cli")]
mod zone_request;

use std::path::Path;
use std::sync::Arc;

use crate::curve::{Curve, CurveDefinition, DistanceProfile, Vec3};
use crate::files::FileError;
use crate::solver::{Bank, Float, PhysicsStateV3, Train, Zone};
use design::TrackDesign;

pub use key_location::{KeyLocation, LocationHint};
pub use notice::{FormatNotice, ParkNotice, TrackNotice};
pub use samples::{SAMPLES, SampleTrack};
pub use setting::{AllowedValues, Setting, SettingValue};
pub use setting_error::SettingError;
pub use setting_types::{Named, Precision, Restraint, UpAxis, VaryingCoefficient};
pub use settings::{Overrides, SETTINGS, Settings, find_setting};
pub use source::TrackSource;
pub use unmodelled::UnmodelledFeature;
pub use variable::TrackVariable;
use zone_check::try_new_zone;
pub use zone_edit::ZoneEdit;

#[cfg(feature = "cli")]
pub use {
    formats::nl2_csv::RailExport,
    setting_types::Seat,
    settings::name_value_pairs,
    zone_request::{ZONE_KEYWORDS, ZoneRequest, ZoneRequestError},
};

#[cfg(feature = "cli")]
use crate::text::DisplayUnits;

const MAX_BYTES: u64 = 256 << 20;
const MAX_POINTS: usize = 1_000_000;
/// Zones are limited because every zone is checked on every tick.
const MAX_ZONES: usize = 1000;
const MAX_TICKS: f64 = 1e8;

/// A track with its zones and settings, ready to ride.
#[derive(Clone)]
pub struct Track {
    /// The track's name, with control characters escaped so that it is safe to print.
    pub(crate) name: String,
    pub(crate) source: Arc<TrackSource>,
    /// The user's overrides of the file, from flags or from commands in the inspector.
    pub(crate) flags: Overrides,
    pub(crate) settings: Settings,
    pub(crate) curve: Curve,
    /// The `y` of the heartline's lowest point, m.
    pub(crate) ground: f64,
    /// What was assumed or changed for the user.
    pub(crate) notices: Vec<TrackNotice>,
    /// The train, or `None` for a single car.
    pub(crate) train: Option<Arc<Train>>,
    design: TrackDesign,
    friction: DistanceProfile,
    drag: DistanceProfile,
}

impl Track {
    pub(crate) fn read(path: &Path, flags: Overrides) -> Result<Self, FileError> {
        Self::build(Arc::new(TrackSource::open(path)?), flags)
    }

    /// Builds an open track through the points of a trace's path. `trace_name` labels the track and
    /// its errors.
    pub(crate) fn from_trace_path(
        trace_name: &Path,
        points: Vec<Vec3>,
        settings: Overrides,
        flags: Overrides,
    ) -> Result<Self, FileError> {
        let design = TrackDesign {
            closed: Some(false),
            settings,
            ..TrackDesign::new(CurveDefinition::Points(points))
        };
        let track = Self::build(Arc::new(TrackSource::from_design(trace_name, design)), flags)?;
        // The notices from building are dropped, as they concern no file of the user's.
        Ok(Self { notices: Vec::new(), ..track })
    }

    /// Rebuilds the track from the same file with additional overrides.
    pub(crate) fn with_overrides(&self, changes: &Overrides) -> Result<Self, FileError> {
        Self::build(self.source.clone(), self.flags.overridden_by(changes))
    }

    pub(crate) fn zones(&self) -> &[Zone] {
        &self.design.zones
    }

    pub(crate) fn sections(&self) -> &[design::NamedSection] {
        &self.design.sections
    }

    /// The ride's features that are not modelled, any of which prevents a verdict.
    pub(crate) fn unmodelled(&self) -> &[UnmodelledFeature] {
        &self.design.unmodelled
    }

    /// The names of the settings that were assumed for an import or a park, as neither the file nor
    /// the user gave them. `car_spacing` is listed only if there is a train.
    pub(crate) fn assumed_settings(&self) -> Vec<&'static str> {
        let is_import_or_park = !matches!(self.source.content, formats::ParsedTrackFile::Design(_));
        let assumed = self.notices.iter().filter_map(|notice| match notice {
            TrackNotice::AssumedSettings(settings) => Some(settings.given_settings()),
            _ => None,
        });
        let is_spacing_assumed =
            is_import_or_park && self.train.is_some() && self.flags.car_spacing.is_none();
        let names = assumed.flatten().map(|(setting, _)| setting.name);
        names.chain(is_spacing_assumed.then_some("car_spacing")).collect()
    }

    #[cfg(feature = "cli")]
    pub(crate) fn units(&self) -> DisplayUnits {
        DisplayUnits::new(self.flags.units.unwrap_or_default(), self.curve.length())
    }

    pub(crate) fn bank_rule(&self) -> Bank {
        self.design.bank.rule()
    }

    /// Metres along the heartline at which the front car finishes, over all laps.
    pub(crate) fn finish_line(&self) -> f64 {
        self.curve.finish_distance(self.settings.start, self.settings.laps)
    }

    /// The fraction of the ride completed by a car that is `s` metres along the heartline.
    pub(crate) fn fraction_ridden(&self, s: f64) -> f64 {
        (s - self.settings.start) / (self.seat_finish_distance() - self.settings.start)
    }

    /// Metres along the heartline at which the seat finishes, over all laps.
    pub(crate) fn seat_finish_distance(&self) -> f64 {
        let end = self.finish_line();
        self.train.as_ref().map_or(end, |train| train.s_of_other_car(0, end, train.seat))
    }

    /// The car at tick 0.
    pub(crate) fn initial_state<T: Float>(&self) -> PhysicsStateV3<T> {
        let Settings { gravity, mass, offset, inertia, speed, .. } = self.settings;
        let gravity = nalgebra::Vector3::new(T::zero(), -T::of(gravity), T::zero());
        let mut car =
            PhysicsStateV3::new(T::of(mass), gravity, &self.curve, T::of(offset), T::zero())
                .with_method(self.settings.solver)
                .with_bank(self.bank_rule(), &self.curve)
                .starting_at(self.settings.start, &self.curve)
                .with_blend(T::of(self.settings.blend))
                .with_inertia(T::of(inertia))
                .with_friction_model(self.settings.friction_model)
                .with_resistance(self.friction.clone(), self.drag.clone())
                .with_zones(self.zones())
                .with_laps(self.settings.laps);
        if let Some(train) = &self.train {
            car = car.with_shared_train(train.clone(), &self.curve);
        }
        car.set_speed(T::of(speed));
        car
    }

    /// Each setting that the file gives and a flag changes: its name, the file's value and the
    /// flag's.
    #[cfg(feature = "cli")]
    pub(crate) fn overridden_settings(
        &self,
    ) -> impl Iterator<Item = (&'static str, SettingValue, SettingValue)> {
        let file_settings = match &self.source.content {
            formats::ParsedTrackFile::Design(design) => {
                Overrides { bank: Some(design.bank.rule()), ..design.settings.clone() }
            }
            _ => Overrides::default(),
        };
        self.flags.given_settings().filter_map(move |(setting, flag_value)| {
            let file_value = file_settings.get(setting)?;
            (file_value != flag_value).then_some((setting.name, file_value, flag_value))
        })
    }

    /// Whether the track is so long that its file is more likely in millimetres than in metres.
    #[cfg(feature = "cli")]
    pub(crate) fn seems_millimetres(&self) -> bool {
        import::seems_millimetres(&self.curve, &self.flags)
    }
}
