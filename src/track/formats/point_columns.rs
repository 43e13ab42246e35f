//! Which columns of a point list are the position and the bank.

use super::ReferenceLine;
use crate::files::FileProblem;
use crate::files::table::{POSITION_NAMES, TableHeader, TextRow};
use crate::recording::{RecordingEvidence, has_force_columns};
use crate::track::FormatNotice;

const UP_VECTOR_NAMES: [&str; 8] = ["up", "upvector", "updir", "top", "normal", "norm", "n", "u"];
const HEIGHT_NAMES: &str = "height elevation elev altitude alt h up";
const TIME_NAMES: &str = "time t timestamp seconds secondselapsed";
/// The columns of a NoLimits 2 export: a count, then position, front, left and up.
const NL2_COLUMNS: usize = 13;

pub struct PointColumns {
    /// The columns of x, y and z. A track in the vertical plane has no z.
    pub position: [Option<usize>; 3],
    /// Whether the z column points north, and so must be negated.
    pub flips_z: bool,
    pub up: Option<[usize; 3]>,
    /// The column of the roll angle from level.
    pub roll: Option<usize>,
    pub line: ReferenceLine,
    /// What was assumed about the columns.
    pub notice: Option<FormatNotice>,
}

impl PointColumns {
    fn from_position_columns(position: [Option<usize>; 3]) -> Self {
        let notice = position[2].is_none().then_some(FormatNotice::VerticalPlane);
        Self { position, flips_z: false, up: None, roll: None, line: ReferenceLine::Heart, notice }
    }

    /// Whether a line has names that mark it as the header, even if that header is then rejected.
    pub fn is_known_header(header: &TableHeader) -> bool {
        !matches!(Self::find_position_columns(header), Ok(None))
            || has_force_columns(header)
            || has_latitude_and_longitude(header)
    }

    fn find_position_columns(header: &TableHeader) -> Result<Option<Self>, FileProblem> {
        if let Some((_, position)) = header.find_vector_columns(&POSITION_NAMES)? {
            return Ok(Some(Self::from_position_columns(position.map(Some))));
        }
        let x = header.find_column("x east easting")?;
        let height = header.find_column(HEIGHT_NAMES)?;
        let north = header.find_column("y north northing")?;
        let z = header.find_column("z")?;
        // A title line may happen to contain two of these names, so a table with only two
        // coordinates is accepted only if its header has few other columns.
        let has_few_columns = header.headings.len() <= 4;
        let distance = header.find_column("distance dist s")?.filter(|_| has_few_columns);
        Ok(match (x.or(distance), height, north, z) {
            (Some(_), Some(_), Some(_), _) => {
                Some(Self { flips_z: true, ..Self::from_position_columns([x, height, north]) })
                    .filter(|_| x.is_some())
            }
            (Some(_), Some(_), None, Some(_)) => {
                Some(Self::from_position_columns([x, height, z])).filter(|_| x.is_some())
            }
            (Some(along), ..) if has_few_columns => height
                .or(north)
                .or(z)
                .map(|up| Self::from_position_columns([Some(along), Some(up), None])),
            _ => None,
        })
    }

    pub fn from_header(header: &TableHeader) -> Result<Self, FileProblem> {
        if has_force_columns(header) && matches!(Self::find_position_columns(header), Ok(None)) {
            return Err(RecordingEvidence::Header.wrong_file_kind_error("a track"));
        }
        Self::match_header_names(header)
    }

    fn match_header_names(header: &TableHeader) -> Result<Self, FileProblem> {
        let header_error = |message: &str| FileProblem::on_line(header.line, message);
        let Some(mut columns) = Self::find_position_columns(header)? else {
            let quoted = header.quoted_text();
            return match header.headings.len() {
                _ if has_latitude_and_longitude(header) => Err(header_error(&format!(
                    "the header {quoted} gives latitude and longitude; project them to x, y and z \
                     in metres"
                ))),
                3 if !header.has_column(TIME_NAMES) => Ok(Self {
                    notice: Some(FormatNotice::UnnamedAxes(header.comma_separated_text())),
                    ..Self::from_position_columns([0, 1, 2].map(Some))
                }),
                _ => Err(header_error(&format!(
                    "the header {quoted} does not say which columns are x, y and z; give them \
                     those names"
                ))),
            };
        };
        let up = header.find_vector_columns(&UP_VECTOR_NAMES)?;
        if up.is_none() && header.find_axis_columns("up")?.iter().any(Option::is_some) {
            return Err(header_error(
                "only some of the columns UpX, UpY and UpZ are there; give all three or none",
            ));
        }
        columns.up = up.map(|(_, up)| up);
        columns.roll =
            header.find_column("roll bank banking rollangle bankangle")?.filter(|_| up.is_none());
        if up.is_some_and(|(stem, _)| stem == "up") && header.has_column("posx") {
            columns.line = ReferenceLine::Rails;
        }
        Ok(columns)
    }

    /// Infers the columns of a table with no header from its first row.
    pub fn from_row(row: &TextRow, width: usize) -> Result<Self, FileProblem> {
        let starting_at =
            |first: usize| Self::from_position_columns([first, first + 1, first + 2].map(Some));
        match width {
            2 => Ok(Self::from_position_columns([Some(0), Some(1), None])),
            3 => Ok(starting_at(0)),
            6 => Ok(Self {
                up: Some([3, 4, 5]),
                notice: Some(FormatNotice::SixColumns),
                ..starting_at(0)
            }),
            NL2_COLUMNS if matches!(row.cells.first(), Some(&("0" | "1"))) => {
                Ok(Self { up: Some([10, 11, 12]), line: ReferenceLine::Rails, ..starting_at(1) })
            }
            _ => Err(ambiguous_columns_error(width, row.line)),
        }
    }

    /// The header's unused columns, except the redundant ones of a NoLimits 2 export.
    pub fn ignored_columns(&self, header: &TableHeader) -> Vec<usize> {
        let position = self.position.into_iter().flatten();
        let up = self.up.into_iter().flatten();
        let used: Vec<usize> = position.chain(up).chain(self.roll).collect();
        let is_redundant = |column: usize| {
            let names = ["no", "frontx", "fronty", "frontz", "leftx", "lefty", "leftz"];
            self.line == ReferenceLine::Rails
                && names.iter().any(|name| header.headings[column].has_normalised_name(name))
        };
        (0..header.headings.len())
            .filter(|column| !used.contains(column) && !is_redundant(*column))
            .collect()
    }
}

pub fn ambiguous_columns_error(width: usize, line: usize) -> FileProblem {
    let message = format!(
        "there are {width} columns and no header, so it is not clear which are x, y and z; add a \
         header that names them, and separate numbers that have decimal commas with semicolons"
    );
    FileProblem::on_line(line, message)
}

fn has_latitude_and_longitude(header: &TableHeader) -> bool {
    header.has_column("lat latitude") && header.has_column("lon lng longitude")
}
