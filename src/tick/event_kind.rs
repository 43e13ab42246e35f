//! The kinds of event.

macro_rules! kinds {
    (live { $($live:ident $live_name:literal),* } afterward { $($later:ident $later_name:literal),* }) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum EventKind { $($live,)* $($later),* }

        impl EventKind {
            /// Those that can be told as the tick is taken. The rest are known only afterward.
            pub const LIVE: [Self; [$($live_name),*].len()] = [$(Self::$live),*];

            pub const AFTERWARD: &[Self] = &[$(Self::$later),*];

            pub fn name(self) -> &'static str {
                [$($live_name,)* $($later_name),*][self as usize]
            }
        }
    };
}

kinds! {
    live {
        BadTime "bad_time", OffTube "off_tube", OffSphere "off_sphere", Swerve "swerve",
        EnergyJump "energy_jump", Jitter "jitter", BranchFlip "branch_flip", Substep "substep",
        UnreachableNormal "unreachable_normal", CurvatureJump "curvature_jump", Stall "stall",
        Rollback "rollback", Section "section", Zone "zone", Airtime "airtime",
        Intense "intense"
    }
    afterward { NotFinite "not_finite", Peak "peak", Limit "limit", RunUp "run_up", End "end" }
}

impl EventKind {
    /// Whether a healthy ride is free of it.
    pub fn is_alarm(self) -> bool {
        !self.is_highlight() && !matches!(self, Self::Section | Self::Zone | Self::Peak | Self::End)
    }

    /// Whether it is what riders come for, and no news about the solver or the track.
    pub fn is_highlight(self) -> bool {
        matches!(self, Self::Airtime | Self::Intense)
    }

    /// Whether an audit holds it against a trace. The other alarms are the track's doing.
    pub fn is_finding(self) -> bool {
        self.is_alarm() && !matches!(self, Self::CurvatureJump | Self::Limit | Self::RunUp)
    }
}

/// The live kinds that one tick shows, each with its size in that kind's own unit.
#[derive(Clone, Copy, Debug, Default)]
pub struct EventSet {
    /// One bit for each kind.
    kinds: u32,
    sizes: [f64; EventKind::LIVE.len()],
}

impl EventSet {
    pub fn mark(&mut self, kind: EventKind, is_shown: bool, size: f64) {
        if is_shown {
            self.kinds |= 1 << kind as u16;
            self.sizes[kind as usize] = size;
        }
    }

    pub fn clear(&mut self) {
        self.kinds = 0;
    }

    pub fn has(&self, kind: EventKind) -> bool {
        self.kinds & (1 << kind as u16) != 0
    }

    pub fn iter(&self) -> impl Iterator<Item = (EventKind, f64)> {
        let kinds = if self.kinds == 0 { &[][..] } else { &EventKind::LIVE };
        kinds.iter().filter(|kind| self.has(**kind)).map(|kind| (*kind, self.sizes[*kind as usize]))
    }
}
