//! The kinds of event, and the set of them that one tick shows.

macro_rules! kinds {
    (
        live { $($(#[$live_doc:meta])* $live:ident $live_name:literal,)* }
        afterward { $($(#[$later_doc:meta])* $later:ident $later_name:literal,)* }
    ) => {
        /// What an event is. Later releases may add kinds.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum EventKind {
            $($(#[$live_doc])* $live,)*
            $($(#[$later_doc])* $later,)*
        }

        impl EventKind {
            /// The kinds that can be detected as the tick is taken.
            pub(crate) const LIVE: [Self; [$($live_name),*].len()] = [$(Self::$live),*];

            /// The kinds that are known only once the ride is over.
            #[cfg(feature = "cli")]
            pub(crate) const AFTER_RIDE: &[Self] = &[$(Self::$later),*];

            /// The kind's name in JSON and in breakpoints, such as `energy_jump`.
            pub fn name(self) -> &'static str {
                [$($live_name,)* $($later_name),*][self as usize]
            }
        }
    };
}

kinds! {
    live {
        /// A trace's time stands still or goes back.
        BadTime "bad_time",
        /// A trace's centre of mass is not where the offset puts it.
        OffTube "off_tube",
        /// A trace's car is on neither candidate.
        OffSphere "off_sphere",
        /// A trace's velocity turns far more than the track does.
        Swerve "swerve",
        /// Energy appears or vanishes, and no force or method explains it.
        EnergyJump "energy_jump",
        /// One step of a trace is too long or too short for its speed.
        StepJump "step_jump",
        /// A trace's speed changes in one step as its forces would not change it.
        SpeedJump "speed_jump",
        /// A trace's speed is held at its top value, where it should rise.
        SpeedClamp "speed_clamp",
        /// A trace has a sustained force that no ride would have.
        StrayForce "stray_force",
        /// A trace's distance disagrees with its speed for much of the ride.
        OffPace "off_pace",
        /// A trace prints a g-force that its own path contradicts.
        WrongG "wrong_g",
        /// A trace's solver does not apply a setting that was given for it.
        WrongSetting "wrong_setting",
        /// The roll rate swings to and fro from tick to tick.
        Jitter "jitter",
        /// The choice jumps to the other candidate, which is far from the first.
        BranchFlip "branch_flip",
        /// A tick is too long for the track, and is split.
        Substep "substep",
        /// Neither candidate has the normal that the bank aims for.
        UnreachableNormal "unreachable_normal",
        /// The track's curvature jumps, and the felt force with it.
        CurvatureJump "curvature_jump",
        /// The car stops.
        Stall "stall",
        /// The car starts to roll back.
        Rollback "rollback",
        /// The car enters a named section.
        Section "section",
        /// The car enters a lift, a launch or a brake.
        Zone "zone",
        /// The rider is lifted from the seat.
        Airtime "airtime",
        /// The seat pushes by more than 3 g in all.
        Intense "intense",
        /// The car has switched candidate since the two could last be told apart.
        SideChange "side_change",
        /// The solver of a trace prints a line that is not a row.
        Print "print",
    }
    afterward {
        /// A trace stops at a row that is cut off or not finite.
        NotFinite "not_finite",
        /// The maximum or minimum of a quantity.
        Peak "peak",
        /// The acceleration limits are broken.
        Limit "limit",
        /// The speed along the heartline surges, as the tube that the centre of mass moves on is
        /// about to fold over itself.
        RunUp "run_up",
        /// The ride ends.
        End "end",
    }
}

impl EventKind {
    /// Whether an event of this kind can be an alarm. The event itself says if it is one.
    pub(crate) fn is_alarm(self) -> bool {
        !self.is_highlight()
            && !matches!(
                self,
                Self::Section
                    | Self::Zone
                    | Self::SideChange
                    | Self::Print
                    | Self::Peak
                    | Self::End
            )
    }

    /// Whether the kind is a thrill for riders, and not a problem with the solver or the track.
    pub(crate) fn is_highlight(self) -> bool {
        matches!(self, Self::Airtime | Self::Intense)
    }

    /// Whether an audit counts the kind as a fault in a trace. The other alarms are facts about the
    /// ride.
    pub(crate) fn is_finding(self) -> bool {
        self.is_alarm()
            && !matches!(
                self,
                Self::CurvatureJump | Self::Stall | Self::Rollback | Self::Limit | Self::RunUp
            )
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
    pub fn insert_if(&mut self, kind: EventKind, is_detected: bool, size: f64) {
        if is_detected {
            self.kinds |= 1 << kind as u16;
            self.sizes[kind as usize] = size;
        }
    }

    pub fn clear(&mut self) {
        self.kinds = 0;
    }

    pub fn contains(&self, kind: EventKind) -> bool {
        self.kinds & (1 << kind as u16) != 0
    }

    pub fn iter(&self) -> impl Iterator<Item = (EventKind, f64)> {
        let kinds = if self.kinds == 0 { &[][..] } else { &EventKind::LIVE };
        kinds
            .iter()
            .filter(|kind| self.contains(**kind))
            .map(|kind| (*kind, self.sizes[*kind as usize]))
    }
}
