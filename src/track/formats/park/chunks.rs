//! Reading a park's chunks into its coasters.

use super::bytes::ByteReader;
use super::coaster::{
    Coaster, DriveSetting, ParkSection, ParkTrack, ParkVertex, RollPoint, SectionDevice,
    SplineReference, Station,
};
use super::count_limits::ParkCountLimits;
use super::layout::{self, DriveFieldOffsets};
use crate::curve::Vec3;
use crate::files::FileProblem;

/// The file's codes for a coaster's operation mode, its physics model, and a kind of section.
const SHUTTLE_MODE: u8 = 1;
const PHYSICS_2_0: u8 = 0;
const PHYSICS_1_0: u8 = 2;
const CUSTOM_PHYSICS: u8 = 3;
const PHYSICS_2_2: u8 = 4;
const STORAGE_SECTION: usize = 5;
/// The drag, 1/m, that parks store with physics model 2.2, and with the models before it. Coasting
/// tests in NoLimits 2 give the same values.
const NEWER_DRAG: f64 = 1e-4;
const OLDER_DRAG: f64 = 2e-5;

pub fn read_coasters(file: &[u8]) -> Result<Vec<Coaster>, FileProblem> {
    let mut coasters = Vec::new();
    let Some((_, park)) = ByteReader::new(file).read_chunk()? else { return Ok(coasters) };
    let mut limits = ParkCountLimits::new();
    let mut children = park.skip_bytes(layout::park::CHILDREN)?;
    while let Some((tag, body)) = children.read_chunk()? {
        if &tag == b"COAS" {
            limits.coasters.add_and_check(1)?;
            coasters.push(read_coaster(body, &mut limits)?);
        }
    }
    Ok(coasters)
}

fn read_coaster(
    mut body: ByteReader,
    limits: &mut ParkCountLimits,
) -> Result<Coaster, FileProblem> {
    use layout::coaster::{CARS, OPERATION, PHYSICS, SIZE, STYLE};
    let name = body.read_string()?;
    let spline = read_spline_reference(body.take_bytes(layout::spline_reference::SIZE)?)?;
    let _description = body.read_string()?;
    let fields = body.take_bytes(SIZE)?;
    let physics = fields.skip_bytes(PHYSICS)?.read_u8()?;
    let mut coaster = Coaster {
        name,
        style: fields.skip_bytes(STYLE)?.read_count()?,
        spline,
        is_shuttle: fields.skip_bytes(OPERATION)?.read_u8()? == SHUTTLE_MODE,
        cars: fields.skip_bytes(CARS)?.read_u8()?.into(),
        runs_backward: false,
        friction: None,
        drag: match physics {
            PHYSICS_1_0 | PHYSICS_2_0 => Some(OLDER_DRAG),
            PHYSICS_2_2 => Some(NEWER_DRAG),
            _ => None,
        },
        tracks: Vec::new(),
        special_tracks: Vec::new(),
    };
    let mut has_train = false;
    while let Some((tag, mut child)) = body.read_chunk()? {
        match &tag {
            b"CUTK" => coaster.tracks.push(read_track(child, limits)?),
            b"SPTK" => coaster.special_tracks.push(read_switch_links(child, limits)?),
            b"CUFR" if physics == CUSTOM_PHYSICS => {
                let coefficient = |offset| read_resistance_coefficient(child.skip_bytes(offset)?);
                coaster.friction = Some(coefficient(layout::resistance::FRICTION)?);
                coaster.drag = Some(coefficient(layout::resistance::DRAG)?);
            }
            b"TRAI" => {
                let _start_block = child.read_string()?;
                coaster.runs_backward |=
                    child.skip_bytes(layout::train::RUNS_BACKWARD)?.read_bool()?;
                let cars = child.skip_bytes(layout::train::CARS)?.read_count()?;
                if cars > 0 && !has_train {
                    coaster.cars = cars;
                    has_train = true;
                }
            }
            _ => {}
        }
    }
    Ok(coaster)
}

fn read_spline_reference(fields: ByteReader) -> Result<SplineReference, FileProblem> {
    use layout::spline_reference::{MODE, RIGHT, UP};
    match fields.skip_bytes(MODE)?.read_u8()? {
        0 => Ok(SplineReference::Rails),
        1 => Ok(SplineReference::Heartline),
        2 => Ok(SplineReference::Offset {
            right: fields.skip_bytes(RIGHT)?.read_f64()?,
            up: fields.skip_bytes(UP)?.read_f64()?,
        }),
        mode => Err(fields
            .skip_bytes(MODE)?
            .corruption_error(&format!("there is no spline mode {mode}"))),
    }
}

/// A friction or a drag, within the range that a track file can hold.
fn read_resistance_coefficient(field: ByteReader) -> Result<f64, FileProblem> {
    match field.skip_bytes(0)?.read_f64()? {
        number @ 0.0..=10.0 => Ok(number),
        number => Err(field.corruption_error(&format!("its friction or drag is {number:e}"))),
    }
}

/// The indices of the tracks that meet at a switch or a transfer table.
fn read_switch_links(
    mut body: ByteReader,
    limits: &mut ParkCountLimits,
) -> Result<Vec<usize>, FileProblem> {
    use layout::special_track::{INPUT_COUNT, LINKS, OUTPUT_COUNT};
    limits.tracks.add_and_check(1)?;
    let _name = body.read_string()?;
    let inputs = body.skip_bytes(INPUT_COUNT)?.read_count()?;
    let outputs = body.skip_bytes(OUTPUT_COUNT)?.read_count()?;
    let count = inputs.saturating_add(outputs);
    limits.links.add_and_check(count)?;
    let mut list = body.skip_bytes(LINKS)?;
    let numbers = (0..count).map(|_| list.read_count()).collect::<Result<Vec<_>, _>>()?;
    // Tracks are numbered from 1, and 0 stands for a free end.
    Ok(numbers.into_iter().filter_map(|number| number.checked_sub(1)).collect())
}

fn read_track(
    mut body: ByteReader,
    limits: &mut ParkCountLimits,
) -> Result<ParkTrack, FileProblem> {
    use layout::track::{
        CHILDREN, END_IS_VERTICAL, END_ROLL, IS_CLOSED, SIZE, START_IS_VERTICAL, START_ROLL,
        VERTEX_COUNT,
    };
    limits.tracks.add_and_check(1)?;
    let fields = body.take_bytes(SIZE)?;
    let count = fields.skip_bytes(VERTEX_COUNT)?.read_count()?;
    let mut list = body.take_bytes(count.saturating_mul(layout::vertex::SIZE))?;
    limits.vertices.add_and_check(count)?;
    let vertices = (0..count).map(|_| read_vertex(list.take_bytes(layout::vertex::SIZE)?));
    let end_roll = |degrees_offset: usize, is_vertical_offset: usize| {
        Ok::<_, FileProblem>(RollPoint {
            position: 0.0,
            degrees: fields.skip_bytes(degrees_offset)?.read_f64()?,
            is_vertical: fields.skip_bytes(is_vertical_offset)?.read_bool()?,
            is_strict: true,
        })
    };
    let mut track = ParkTrack {
        is_closed: fields.skip_bytes(IS_CLOSED)?.read_bool()?,
        vertices: vertices.collect::<Result<_, _>>()?,
        end_rolls: [end_roll(START_ROLL, START_IS_VERTICAL)?, end_roll(END_ROLL, END_IS_VERTICAL)?],
        rolls: Vec::new(),
        sections: Vec::new(),
        turns_seats: false,
    };
    read_track_children(&mut track, body.skip_bytes(CHILDREN)?, limits)?;
    Ok(track)
}

fn read_track_children(
    track: &mut ParkTrack,
    mut children: ByteReader,
    limits: &mut ParkCountLimits,
) -> Result<(), FileProblem> {
    let mut own_section = None;
    while let Some((tag, child)) = children.read_chunk()? {
        match &tag {
            b"ROLL" => {
                limits.rolls.add_and_check(1)?;
                track.rolls.push(read_roll_point(child)?);
            }
            b"4DPM" => {
                track.turns_seats |=
                    child.skip_bytes(layout::seat_rotation::DEGREES)?.read_f64()? != 0.0;
            }
            b"SECT" => own_section = own_section.or(Some(read_section(child, 0.0, limits)?)),
            b"SEPA" => {
                let position = child.skip_bytes(layout::separator::POSITION)?.read_f64()?;
                let mut parts = child.skip_bytes(layout::separator::CHILDREN)?;
                while let Some((tag, part)) = parts.read_chunk()? {
                    if &tag == b"SECT" {
                        track.sections.push(read_section(part, position, limits)?);
                    }
                }
            }
            _ => {}
        }
    }
    // The track's own section comes before that of any separator at its very start.
    track.sections.splice(0..0, own_section);
    track.sections.sort_by(|a, b| a.position.total_cmp(&b.position));
    track.rolls.sort_by(|a, b| a.position.total_cmp(&b.position));
    Ok(())
}

fn read_vertex(fields: ByteReader) -> Result<ParkVertex, FileProblem> {
    use layout::vertex::{IS_STRICT, WEIGHT, X, Y, Z};
    let number = |offset: usize| fields.skip_bytes(offset)?.read_f64();
    let point = Vec3::new(number(X)?, number(Y)?, number(Z)?);
    let weight = number(WEIGHT)?;
    if !(1e-3..=1e3).contains(&weight) {
        return Err(fields
            .skip_bytes(WEIGHT)?
            .corruption_error(&format!("a vertex has the weight {weight:e}")));
    }
    Ok(ParkVertex {
        control: (point, weight),
        is_strict: fields.skip_bytes(IS_STRICT)?.read_bool()?,
    })
}

fn read_roll_point(fields: ByteReader) -> Result<RollPoint, FileProblem> {
    use layout::roll::{DEGREES, IS_STRICT, IS_VERTICAL, POSITION};
    Ok(RollPoint {
        position: fields.skip_bytes(POSITION)?.read_f64()?,
        degrees: fields.skip_bytes(DEGREES)?.read_f64()?,
        is_vertical: fields.skip_bytes(IS_VERTICAL)?.read_bool()?,
        is_strict: fields.skip_bytes(IS_STRICT)?.read_bool()?,
    })
}

fn read_section(
    body: ByteReader,
    position: f64,
    limits: &mut ParkCountLimits,
) -> Result<ParkSection, FileProblem> {
    use layout::section::{DEVICE, KIND, NAME};
    limits.sections.add_and_check(1)?;
    let mut rest = body.skip_bytes(NAME)?;
    let name = rest.read_string()?;
    let device = match rest.skip_bytes(DEVICE)?.read_chunk()? {
        _ if body.skip_bytes(KIND)?.read_count()? == STORAGE_SECTION => SectionDevice::Storage,
        Some((tag, fields)) => read_device(tag, fields)?,
        None => SectionDevice::Plain,
    };
    Ok(ParkSection { position, name, device })
}

fn read_device(tag: [u8; 4], fields: ByteReader) -> Result<SectionDevice, FileProblem> {
    use layout::{brake, lift, station, transport};
    let number = |offset: usize| fields.skip_bytes(offset)?.read_f64();
    let is_set = |flag_offset: usize| fields.skip_bytes(flag_offset)?.read_bool();
    let drive = |offsets: DriveFieldOffsets| {
        Ok::<_, FileProblem>(Some(DriveSetting {
            speed: number(offsets.speed)?,
            rate: number(offsets.rate)?,
        }))
    };
    // Values behind a cleared flag are stale, and are not read.
    let drive_if = |flag_offset: usize, offsets: DriveFieldOffsets| {
        if is_set(flag_offset)? { drive(offsets) } else { Ok(None) }
    };
    Ok(match &tag {
        b"LIFT" => SectionDevice::Lift(number(lift::SPEED)?),
        b"TRNS" => SectionDevice::Drives {
            launch: drive(transport::SPEEDING_UP)?,
            brake: drive(transport::SLOWING)?,
        },
        b"BRKE" if is_set(brake::HAS_LAUNCH)? => {
            SectionDevice::Drives { launch: drive(brake::LAUNCH)?, brake: None }
        }
        b"BRKE" => SectionDevice::Drives {
            launch: drive_if(brake::HAS_TRANSPORT, brake::TRANSPORT)?,
            brake: drive(brake::SLOWING)?,
        },
        b"STTN" => SectionDevice::Station(Station {
            transport: drive_if(station::HAS_TRANSPORT, station::TRANSPORT)?,
            launch: drive_if(station::HAS_LAUNCH, station::LAUNCH)?,
            deceleration: number(station::DECELERATION)?,
            only_unloads: is_set(station::ONLY_UNLOADS)?,
        }),
        b"STOR" => SectionDevice::Storage,
        _ => SectionDevice::Plain,
    })
}
