//! The words that explain a breakpoint.

use crate::ride::Breakpoint;
use crate::tick::Column;

impl Breakpoint {
    /// The units that the condition's bare numbers are in, as a remark to follow it.
    pub fn describe_units(&self) -> String {
        let unit = |column: &Column| match column.unit() {
            "" => None,
            "rad/s" => Some(format!("{} in rad/s, unless you write deg/s", column.name())),
            "J" => Some(format!("{} in J, unless you write J/kg", column.name())),
            unit => Some(format!("{} in {unit}", column.name())),
        };
        let units: Vec<String> = self.columns.iter().filter_map(unit).collect();
        if units.is_empty() { String::new() } else { format!(" ({})", units.join("; ")) }
    }
}
