//! Frozen: the public items that release 0.3.0 added, used as a program would use them.

use std::fmt::{Debug, Display};

use heartline::nalgebra::Vector3;
use heartline::{
    Audit, End, Error, Event, EventKind, Forces, Halt, Ledger, Ride, Summary, Tick, Track, Verdict,
};

const TRACK: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/third_release/brake.json");
const TRACE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/third_release/brake.csv");

#[test]
fn a_track_is_opened_and_changed() {
    let opened: Result<Track, Error> = Track::open(TRACK);
    let mut track = opened.unwrap();
    let name: &str = track.name();
    assert_eq!(name, "Frozen brake");
    assert!((60.0..62.0).contains(&track.length()));

    let changed: Result<(), Error> = track.set("speed", "54 km/h");
    changed.unwrap();
    assert!((track.ride().now().speed() - 15.0).abs() < 1e-9);
    track.set("zone1.speed", 8).unwrap();
    assert!(track.set("sped", 1.5).is_err());

    let doubled = Track::open_with(TRACK, &[("scale", "2"), ("up", "y")]).unwrap();
    assert!((doubled.length() - 2.0 * track.length()).abs() < 1e-6);
    assert!(Track::open("nowhere.json").unwrap_err().to_string().contains("nowhere.json"));
}

#[test]
fn a_ride_is_read_a_tick_at_a_time() {
    let mut ride: Ride = Track::open(TRACK).unwrap().ride();
    let stepped: Result<(), End> = ride.step();
    stepped.unwrap();

    let tick: Tick = ride.now();
    let number: u64 = tick.number();
    let position: Vector3<f64> = tick.position();
    let Forces { vertical, lateral, longitudinal } = tick.forces();
    assert_eq!((number, tick.time()), (1, 0.05));
    assert!((tick.distance() - 5.7).abs() < 0.05);
    assert_eq!(tick.column("y"), Some(position.y));
    assert_eq!(tick.column("speed"), Some(tick.speed()));
    let columns = ["g_vert", "g_lat", "g_long"].map(|name| tick.column(name).unwrap());
    assert_eq!(columns, [vertical, lateral, longitudinal]);
    assert_eq!(tick.column("nothing"), None);
    assert_eq!(ride.summary().end(), None);
}

#[test]
fn a_summary_keeps_its_figures_its_events_and_its_verdict() {
    let summary: Summary = Track::open(TRACK).unwrap().ride().finish();
    assert_eq!(summary.end(), Some(End::FINISHED));
    assert!(summary.duration() > 3.0 && summary.top_speed() > 14.0 && summary.largest_drop() > 3.0);
    assert_eq!((summary.airtime(), summary.inversions()), (0.0_f64, 0_u32));
    assert!(summary.least_forces().vertical < summary.most_forces().vertical);
    let ledger: Ledger = summary.ledger();
    assert!(ledger.brake > 0.0);
    assert!(summary.notices().all(|notice| !notice.to_string().is_empty()));

    let events: &[Event] = summary.events();
    let brake = events.iter().find(|event| event.kind() == EventKind::Zone).unwrap();
    assert!(!brake.is_alarm() && (30.0..31.0).contains(&brake.distance()));
    assert!((brake.time() - 0.05 * brake.tick() as f64).abs() < 1e-9);

    let verdict: &Verdict = summary.verdict();
    let depends_on: Vec<&'static str> = verdict.depends_on();
    assert!(verdict.passes() && verdict.margin() > 0.0 && verdict.is_of_whole_ride());
    assert!(depends_on.is_empty());
}

#[test]
fn a_trace_is_audited_with_its_track_or_without() {
    let audited: Result<Audit, Error> = Track::open(TRACK).unwrap().audit(TRACE);
    let audit = audited.unwrap();
    assert!(audit.is_clean());
    assert_eq!(audit.summary().end(), Some(End::FINISHED));

    let audit = Audit::open("lost-step").unwrap();
    let first: &Event = audit.findings().next().unwrap();
    assert_eq!((audit.is_clean(), first.kind(), first.tick()), (false, EventKind::StepJump, 201));
    assert_eq!(audit.method(), Some("semi_implicit_euler"));
    assert!((audit.gravity().unwrap() - 9.81).abs() < 0.01);
    assert!((audit.friction().unwrap() - 0.02).abs() < 0.001);
    assert!((audit.drag().unwrap() - 3e-4).abs() < 1.5e-5);
}

#[test]
fn the_endings_and_the_kinds_of_event_keep_their_names() {
    let ends = [End::FINISHED, End::TimeLimit, End::Break, End::LastRow, End::Halt(Halt::Gap)];
    assert_eq!(ends.map(End::name), ["finished", "time_limit", "break", "last_row", "gap"]);
    assert_eq!(ends.map(End::is_fault), [false, false, false, false, true]);

    use EventKind as Kind;
    #[rustfmt::skip]
    let kinds = [
        Kind::BadTime, Kind::OffTube, Kind::OffSphere, Kind::Swerve, Kind::EnergyJump, Kind::StepJump,
        Kind::SpeedJump, Kind::SpeedClamp, Kind::StrayForce, Kind::OffPace, Kind::WrongG,
        Kind::WrongSetting, Kind::Jitter, Kind::BranchFlip, Kind::Substep, Kind::UnreachableNormal,
        Kind::CurvatureJump, Kind::Stall, Kind::Rollback, Kind::Section, Kind::Zone, Kind::Airtime,
        Kind::Intense, Kind::NotFinite, Kind::Peak, Kind::Limit, Kind::RunUp, Kind::End,
    ];
    assert_eq!(
        kinds.map(EventKind::name).join(" "),
        "bad_time off_tube off_sphere swerve energy_jump step_jump speed_jump speed_clamp \
         stray_force off_pace wrong_g wrong_setting jitter branch_flip substep unreachable_normal \
         curvature_jump stall rollback section zone airtime intense not_finite peak limit run_up end"
    );
}

#[test]
fn the_types_keep_their_traits() {
    fn plain<T: Clone + Debug + Send + Sync + Unpin + 'static>() {}
    fn value<T: Copy + PartialEq>() {}
    fn exact<T: Eq>() {}
    fn worded<T: Display>() {}
    fn error<T: std::error::Error>() {}
    plain::<(Track, Ride, Tick, Forces, Summary, Event, EventKind, End, Verdict, Audit, Error)>();
    value::<(Forces, End, EventKind)>();
    exact::<(End, EventKind)>();
    worded::<Event>();
    worded::<Verdict>();
    error::<Error>();
}
