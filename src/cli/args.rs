//! The command line's grammar. The settings' own flags are in `flags`.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueHint};
use color_eyre::eyre::{OptionExt, Result, eyre};

use super::diff::DiffArgs;
use super::flags::SettingFlags;
use super::inspect::InspectArgs;
use super::optimise::OptimiseArgs;
use crate::ride::Breakpoint;
use crate::text::{Quantity, UnitMismatch};
use crate::tick::Column;
use crate::trace::ColumnMap;
use crate::track::{Overrides, Track, ZoneRequest};
use crate::trials::SweepAxis;

const EXAMPLES: &str = "\
Examples:
  heartline                                Inspect the default sample
  heartline ride.csv --solver verlet       Inspect a NoLimits 2 export
  heartline run launch --json              Ride headless, and print JSON
  ./my_solver | heartline audit -          Find your own solver's bugs
  heartline --trace mine.csv               Inspect its output
  heartline diff good.csv circuit          See whether a change altered a ride
  heartline report circuit -o ride.html    Make a page to share
  heartline sweep launch --vary zone1.speed=20..40
                                           Find how fast a launch must be
  heartline converge camelback             Find a dt that is fine enough
  heartline optimise rough -o better.json  Reshape a track until it passes
  heartline convert ride.csv -o ride.json  Make a track file to edit

Exit status: 0 the ride ran; 1 a fault or a failed check; 2 bad input or usage.";

const RUN_EXAMPLES: &str = "\
Examples:
  heartline run circuit
  heartline run circuit --csv ticks.csv --every 10
  heartline run shake --break 'jitter && speed < 20'
  heartline run ride.json --expect-finish --check-energy --check-limits";

const AUDIT_EXAMPLES: &str = "\
Examples:
  ./my_solver | heartline audit -
  heartline audit lost-step
  heartline audit ride.json mine.csv --friction 0.02 --columns com_x=px,com_y=py,com_z=pz

Exit status: 0 no findings; 1 findings, or with --strict any verdict but clean; 2 bad input.";

const DIFF_EXAMPLES: &str = "\
Examples:
  heartline run circuit --csv good.csv    # before a change to the solver
  heartline diff good.csv circuit         # and after it

Exit status: 0 the runs match; 1 they differ; 2 bad input.";

const REPORT_EXAMPLES: &str = "\
Examples:
  heartline report circuit -o circuit.html
  heartline report ride.nl2park --seat back -o back.svg
  heartline report ride.json --trace mine.csv --compare solver=v3 -o audit.html";

const SWEEP_EXAMPLES: &str = "\
Examples:
  heartline sweep circuit --vary friction=0.01..0.04
  heartline sweep launch --vary zone1.speed=40..80mph:5 --json
  heartline sweep ride.json --vary 'points[4].y=5..20' --vary solver=v3,verlet";

const OPTIMISE_EXAMPLES: &str = "\
Examples:
  heartline optimise rough --within 2m -o better.json
  heartline optimise ride.json --keep 80..140m --until-pass -o better.csv

Ctrl-C stops the search, and writes the best track so far.
Exit status: 0 the result finishes and passes; 1 it does not; 2 bad input.";

const CONVERT_EXAMPLES: &str = "\
Examples:
  heartline convert points.txt --up z --scale 0.3048 -o ride.json
  heartline convert ride.json -o ride.csv";

#[derive(Parser)]
#[command(version, about, after_help = EXAMPLES, args_conflicts_with_subcommands = true, max_term_width = 100)]
pub struct Cli {
    #[command(subcommand)]
    pub action: Option<CliCommand>,
    #[command(flatten)]
    pub inspect: InspectArgs,
}

/// Which runs of a track are wanted.
#[derive(Args)]
pub struct RunSelectionArgs {
    /// Show this output of another solver, or - for standard input; it needs no track
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub trace: Option<PathBuf>,
    /// Overlay a second run: settings such as solver=verlet, a trace, a recording or a track
    #[arg(long, value_name = "RUN")]
    pub compare: Option<String>,
    #[command(flatten)]
    pub names: ColumnNameArgs,
}

#[derive(Subcommand)]
pub enum CliCommand {
    /// Ride without the inspector, and print a summary or every tick
    #[command(after_help = RUN_EXAMPLES)]
    Run(RunCommandArgs),
    /// Identify any solver's method, forces and bugs from its trace
    #[command(
        override_usage = "heartline audit [OPTIONS] [TRACK] <TRACE>",
        after_help = AUDIT_EXAMPLES
    )]
    Audit(AuditArgs),
    /// Find where two runs first differ
    #[command(after_help = DIFF_EXAMPLES)]
    Diff(DiffArgs),
    /// Write a ride as one web page, or as one picture
    #[command(after_help = REPORT_EXAMPLES)]
    Report {
        /// FILE.html or FILE.svg; - writes HTML to standard output
        #[arg(short, long, value_name = "FILE")]
        output: PathBuf,
        #[command(flatten)]
        runs: RunSelectionArgs,
        /// A track file, an export, a sample's name, or - for standard input
        #[arg(value_hint = ValueHint::FilePath, required_unless_present = "trace")]
        track: Option<PathBuf>,
        #[command(flatten)]
        flags: SettingFlags,
    },
    /// Ride a range of settings, and find where the ending or the verdict changes
    #[command(after_help = SWEEP_EXAMPLES)]
    Sweep(SweepArgs),
    /// Ride both solvers at a series of halving time steps, and compare them
    #[command(after_help = "Example:\n  heartline converge camelback --friction 0 --inertia 0")]
    Converge {
        /// Print one JSON object
        #[arg(long)]
        json: bool,
        #[command(flatten)]
        input: TrackArgs,
    },
    /// Reshape a track until it finishes, passes the limits and costs less
    #[command(alias = "optimize", after_help = OPTIMISE_EXAMPLES)]
    Optimise(OptimiseArgs),
    /// Write any track as a track file, with the settings in force, or as a NoLimits 2 CSV
    #[command(after_help = CONVERT_EXAMPLES)]
    Convert {
        /// FILE.json, or FILE.csv for NoLimits 2; - is a track file on standard output
        #[arg(short, long, value_name = "FILE")]
        output: PathBuf,
        #[command(flatten)]
        input: TrackArgs,
    },
    /// List the built-in samples
    Samples,
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  source <(heartline completions bash)")]
    Completions {
        /// The shell to write it for
        shell: clap_complete::Shell,
    },
}

#[derive(Args)]
pub struct TrackArgs {
    /// A track file, an export, a sample's name, or - for standard input
    #[arg(value_hint = ValueHint::FilePath)]
    pub track: PathBuf,
    /// Add or remove a zone, as in 'brake 120m 150m 5' or 'remove 0m 60m'
    #[arg(long, value_name = "ZONE")]
    pub zone: Vec<ZoneRequest>,
    /// Change anything that sweep can vary, as in zone1.speed=31
    #[arg(long, value_name = "NAME=VALUE")]
    pub set: Vec<String>,
    #[command(flatten)]
    pub flags: SettingFlags,
}

impl TrackArgs {
    /// Opens the track with the flags applied. Output `for_scripts` is always in SI units.
    pub fn open_track(&self, for_scripts: bool) -> Result<Track> {
        let units = self.flags.0.units.filter(|_| !for_scripts);
        let mut flags = Overrides { units, ..self.flags.0.clone() };
        for change in &self.set {
            let (name, value) =
                change.split_once('=').ok_or_eyre("--set: write one like zone1.speed=31")?;
            flags.assign(name.trim(), value).map_err(|why| eyre!("--set: {why}"))?;
        }
        let mut track = Track::read(&self.track, flags)?;
        for request in &self.zone {
            let metres = request.range.clone().ok_or_eyre(
                "--zone: give the start and end distances, as in 'brake 120m 150m 5'",
            )?;
            let edit =
                request.to_edit(metres, track.zones()).map_err(|why| eyre!("--zone: {why}"))?;
            track =
                track.with_overrides(&Overrides { zones: vec![edit], ..Overrides::default() })?;
        }
        Ok(track)
    }
}

#[derive(Args)]
pub struct ColumnNameArgs {
    /// A trace's own names for our columns, as in com_x=px,com_y=py; or for rows with no header,
    /// t,x,y,z,speed
    #[arg(long, value_name = "NAMES", default_value = "", hide_default_value = true)]
    pub columns: ColumnMap,
}

#[derive(Args)]
pub struct AuditArgs {
    /// Exit with 1 unless the verdict is clean, so also when it is unexplained
    #[arg(long)]
    pub strict: bool,
    /// Print one JSON object
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub names: ColumnNameArgs,
    /// The trace: a table or JSON Lines with one row per tick, or - for standard input
    #[arg(value_name = "TRACE", value_hint = ValueHint::FilePath)]
    pub first: PathBuf,
    /// With two files, the first is the track that was ridden, and this is the trace
    #[arg(value_name = "TRACE_ON_THAT_TRACK", value_hint = ValueHint::FilePath)]
    pub second: Option<PathBuf>,
    #[command(flatten)]
    pub flags: SettingFlags,
}

#[derive(Args)]
pub struct SweepArgs {
    /// A setting, zone2.speed or points[4].y, with FROM..TO, FROM..TO:COUNT or A,B,C; give it twice
    /// for a grid
    #[arg(long, value_name = "NAME=VALUES", required = true)]
    #[allow(rustdoc::broken_intra_doc_links, reason = "this is the flag's help")]
    pub vary: Vec<SweepAxis>,
    /// Print one JSON object
    #[arg(long)]
    pub json: bool,
    /// Write one row per ride; - is standard output, in place of the table
    #[arg(long, value_name = "FILE", num_args = 0..=1, default_missing_value = "-")]
    pub csv: Option<PathBuf>,
    #[command(flatten)]
    pub input: TrackArgs,
}

#[derive(Args)]
pub struct RunCommandArgs {
    /// Print the summary as one JSON object
    #[arg(long)]
    pub json: bool,
    /// Write one row per tick; - is standard output, in place of the summary
    #[arg(long, value_name = "FILE")]
    pub csv: Option<PathBuf>,
    /// Write only every Nth row, and the last
    #[arg(long, value_name = "N", requires = "csv", value_parser = clap::value_parser!(u64).range(1..))]
    pub every: Option<u64>,
    /// Write only these columns, in this order, as in t,speed,g_vert
    #[arg(long, value_name = "COLUMNS", requires = "csv", value_delimiter = ',', value_parser = |name: &str| Column::from_name(name.trim()))]
    pub select: Vec<Column>,
    /// Stop when this becomes true, and print the state
    #[arg(long = "break", value_name = "EXPR", allow_hyphen_values = true)]
    pub breakpoints: Vec<Breakpoint>,
    /// Fail if the absolute drift ever exceeds this
    #[arg(long, value_name = "J_PER_KG", allow_negative_numbers = true, value_parser = |text: &str| parse_threshold(text, "J/kg"))]
    pub max_drift: Option<f64>,
    /// Fail on any energy drift beyond round-off and the method's known drift
    #[arg(long)]
    pub check_energy: bool,
    /// Fail unless the car reaches the end
    #[arg(long)]
    pub expect_finish: bool,
    /// Fail if the forces exceed the published limits (indicative only)
    #[arg(long)]
    pub check_limits: bool,
    #[command(flatten)]
    pub input: TrackArgs,
}

#[derive(Debug, thiserror::Error)]
enum ThresholdError {
    #[error("give a number, 0 or more")]
    Invalid,
    #[error(transparent)]
    Unit(#[from] UnitMismatch),
}

/// Parses the threshold of a check, converted to `unit`.
fn parse_threshold(text: &str, unit: &str) -> Result<f64, ThresholdError> {
    let quantity = Quantity::parse(text).filter(|quantity| quantity.number >= 0.0);
    match quantity {
        Some(quantity) => Ok(quantity.in_unit(unit)?),
        // With an infinite threshold the check always passes.
        None if text.parse() == Ok(f64::INFINITY) => Ok(f64::INFINITY),
        None => Err(ThresholdError::Invalid),
    }
}
