//! What each pane shows, and what the words on a view mean.

use crate::tui::state::{Pane, View};
use crate::words::ChartKind;

/// A name, and what it means.
pub type GlossaryEntry = (&'static str, &'static str);

/// The entries for a pane. Similar panes share their entries.
pub fn entries_for_pane(pane: Pane) -> &'static [GlossaryEntry] {
    match pane {
        Pane::Track => &[("Track", "The path of the rider's chest, the heartline. ● is the seat.")],
        Pane::Candidates => &[(
            "Candidates",
            "The two places that a step could take the car to: 1 on the left, 2 on the right. The \
             one taken is in brackets, and green on the chart. They coincide unless the car rolls.",
        )],
        Pane::Chart(kind) => entries_for_chart(kind),
        Pane::Questions => &[
            (
                "Where to?",
                "The car must move as far as its speed carries it, and keep its offset from the \
                 heartline. The places that do both form a ring. The picture shows its front, \
                 stretched to separate the candidates.",
            ),
            (
                "Which, why?",
                "The step ends at the place on the ring whose roll is nearest the target. Each bar \
                 is a roll from the present bank.",
            ),
            ("Energy", "What this step took energy from, and gave it to. The two sums are equal."),
        ],
        Pane::Variables => {
            &[("State", "Each variable before and after. Tab shows it, if it is hidden.")]
        }
        Pane::TraceComparison => &[(
            "Step",
            "What the trace did in this step, beside what the method and forces that were fitted \
             to the whole trace would do. Any finding is below.",
        )],
        Pane::Ledger => &[
            ("Verdict", "What the drift comes from, or why the car stalls."),
            ("Ledger", "Energy now, minus initial energy, plus losses, minus drive."),
        ],
        Pane::Events => &[("Events", "Notable moments, in order. Enter goes to the selected one.")],
        Pane::Summary => &[("Summary", "The whole ride's figures, and whatever was assumed.")],
        Pane::Envelope(_) => &[(
            "held, limit",
            "For each axis, the strongest force that the ride holds for each length of time, and \
             the limit for that long. The ride must stay between the limits.",
        )],
        Pane::ForceDiagram => &[
            ("Verdict", "Where the ride is nearest a limit, or farthest over it."),
            ("g-g", "Two unfiltered forces against each other, inside the limit on both at once."),
        ],
        Pane::Ahead => &[("Ahead", "The track as the rider sees it, so the horizon tilts.")],
        Pane::Gauges => &[("Seat", "The seat's speed, forces, height and bank at this tick.")],
    }
}

fn entries_for_chart(kind: ChartKind) -> &'static [GlossaryEntry] {
    match kind {
        ChartKind::Forces | ChartKind::FrontAndBack(_) | ChartKind::ForceSize => &[(
            "G-force",
            "The seat's push on the rider: up (vert), left (lat) and forward (long). Sitting still \
             is 1 g up.",
        )],
        ChartKind::Rotation => &[("Angular vel.", "How fast the car rolls, pitches and yaws.")],
        ChartKind::Drift => {
            &[("Energy drift", "The drift so far, and what v3 is predicted to lose.")]
        }
        ChartKind::Energies => {
            &[("Energy", "Kinetic (kin), potential (pot) and rotational (rot) energy.")]
        }
        ChartKind::Work => &[("Work", "The work done by drives, friction, drag and brakes.")],
        ChartKind::DriftSplit => {
            &[("Drift", "The drift so far, and the part that is unexplained.")]
        }
        ChartKind::DriftPerTick => {
            &[("per tick", "Each tick's own drift. A spike is a leak there.")]
        }
        ChartKind::StepError => {
            &[("step_error", "How much farther each step goes than it should.")]
        }
        ChartKind::ForceError => {
            &[("force_error", "The acceleration that no fitted force explains.")]
        }
        ChartKind::MeasuredEnergy => {
            &[("Measured energy", "The change of v²/2 + g·h, read off the rows with no model.")]
        }
        ChartKind::Plot(_) => &[("Plot", "The expressions that were given to :plot.")],
        ChartKind::Candidates | ChartKind::Speed | ChartKind::Height => &[],
    }
}

const DRIFT: GlossaryEntry = ("drift", "Energy that is gained or lost with no force to cause it.");
const MARGIN: GlossaryEntry = (
    "margin",
    "The share of the nearest acceleration limit that is left unused; negative is over.",
);
const SOLVERS: GlossaryEntry =
    ("v3, verlet", "The solvers. v3 loses a little energy each step; verlet none.");
const TICK: GlossaryEntry =
    ("tick, dt, s", "One solver step, its duration, and metres along the track.");
const OUTCOME: GlossaryEntry = ("top line", "How the whole ride ends, wherever the cursor is.");
const BANK: GlossaryEntry =
    ("bank", "How far the car leans, or the rule that sets it, such as auto.");

/// The words that a view uses. Those of the header and the status line are on every view.
pub fn entries_for_view(view: View, panes: &[Pane]) -> Vec<GlossaryEntry> {
    let view_entries: &[GlossaryEntry] = match view {
        View::Step if panes.contains(&Pane::TraceComparison) => {
            &[("finding", "A place where the trace breaks its own method. w goes to the largest.")]
        }
        View::Step => &[
            ("candidate", "One of the ring's two places at the same point of the track."),
            ("target", "The roll that the bank, a rule such as auto, asks of this step."),
            ("ideal", "The roll at which the rider would feel no sideways force."),
            ("heart", "The rider's chest. It slows when speed is spent on rolling."),
            DRIFT,
            ("stages", "The names at the right. s shows each one's numbers in turn."),
            ("u, tube", "The curve's parameter; all the places where the car can hang."),
        ],
        View::Ride => &[DRIFT],
        View::Energy => &[
            DRIFT,
            ("predicted", "The drift that v3's way of adding gravity is known to cause."),
            ("unexplained", "The rest of the drift: round-off, or a bug."),
            ("J/kg", "Energy for each kilogram. 9.8 J/kg is a metre of height."),
        ],
        View::Events => &[
            ("alarm", "An event that means that something is wrong."),
            ("finding", "An alarm about the solver that made a trace."),
            ("airtime", "The vertical force is below 0 g, which lifts the rider from the seat."),
            ("jitter", "The roll oscillates from tick to tick: the car shakes."),
            ("side_change", "The car switches candidate. The Step view (2) says why."),
            DRIFT,
        ],
        View::Limits => &[("indicative", "The verdict is a guide, not a certification.")],
        View::Rider => &[("lat, long", "The seat's push to the left, and forward, in g."), BANK],
    };
    [view_entries, &[OUTCOME, MARGIN, SOLVERS, TICK]].concat()
}
