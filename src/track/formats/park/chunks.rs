//! Reading a park's chunks into its coasters.

use super::allowance::Allowances;
use super::bytes::Bytes;
use super::coaster::{
    Coaster, Device, Drive, RollPoint, Section, Spline, SplineLine, Station, Vertex,
};
use super::layout::{self, DriveAt};
use crate::curve::Vec3;
use crate::files::FileProblem;

/// The file's codes for a coaster's operation mode, its physics model, and a kind of section.
const SHUTTLE_MODE: u8 = 1;
const PHYSICS_2_0: u8 = 0;
const PHYSICS_1_0: u8 = 2;
const CUSTOM_PHYSICS: u8 = 3;
const PHYSICS_2_2: u8 = 4;
const STORAGE_SECTION: usize = 5;
/// The drag, 1/m, that parks store with physics model 2.2, and with those before it. Coasting
/// tests in NoLimits 2 give the same.
const NEWER_DRAG: f64 = 1e-4;
const OLDER_DRAG: f64 = 2e-5;

pub fn coasters(file: &[u8]) -> Result<Vec<Coaster>, FileProblem> {
    let mut coasters = Vec::new();
    let Some((_, park)) = Bytes::new(file).chunk()? else { return Ok(coasters) };
    let mut limits = Allowances::of_a_park();
    let mut children = park.at(layout::park::CHILDREN)?;
    while let Some((tag, body)) = children.chunk()? {
        if &tag == b"COAS" {
            limits.coasters.spend(1)?;
            coasters.push(coaster(body, &mut limits)?);
        }
    }
    Ok(coasters)
}

fn coaster(mut body: Bytes, limits: &mut Allowances) -> Result<Coaster, FileProblem> {
    use layout::coaster::{CARS, OPERATION, PHYSICS, SIZE, STYLE};
    let name = body.text()?;
    let spline = spline_line(body.take(layout::spline_line::SIZE)?)?;
    let _description = body.text()?;
    let fields = body.take(SIZE)?;
    let physics = fields.at(PHYSICS)?.byte()?;
    let mut coaster = Coaster {
        name,
        style: fields.at(STYLE)?.count()?,
        spline,
        is_shuttle: fields.at(OPERATION)?.byte()? == SHUTTLE_MODE,
        cars: fields.at(CARS)?.byte()?.into(),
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
    while let Some((tag, mut child)) = body.chunk()? {
        match &tag {
            b"CUTK" => coaster.tracks.push(track(child, limits)?),
            b"SPTK" => coaster.special_tracks.push(links(child, limits)?),
            b"CUFR" if physics == CUSTOM_PHYSICS => {
                coaster.friction = Some(coefficient(child.at(layout::resistance::FRICTION)?)?);
                coaster.drag = Some(coefficient(child.at(layout::resistance::DRAG)?)?);
            }
            b"TRAI" => {
                let _start_block = child.text()?;
                coaster.runs_backward |= child.at(layout::train::RUNS_BACKWARD)?.flag()?;
                let cars = child.at(layout::train::CARS)?.count()?;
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

fn spline_line(fields: Bytes) -> Result<SplineLine, FileProblem> {
    use layout::spline_line::{MODE, RIGHT, UP};
    match fields.at(MODE)?.byte()? {
        0 => Ok(SplineLine::Rails),
        1 => Ok(SplineLine::Heartline),
        2 => Ok(SplineLine::Offset {
            right: fields.at(RIGHT)?.number()?,
            up: fields.at(UP)?.number()?,
        }),
        mode => Err(fields.at(MODE)?.corrupt(&format!("there is no spline mode {mode}"))),
    }
}

/// A friction or a drag, within the range that a track file can hold.
fn coefficient(field: Bytes) -> Result<f64, FileProblem> {
    match field.at(0)?.number()? {
        number @ 0.0..=10.0 => Ok(number),
        number => Err(field.corrupt(&format!("its friction or drag is {number:e}"))),
    }
}

/// The indices of the tracks that meet at a switch or a transfer table.
fn links(mut body: Bytes, limits: &mut Allowances) -> Result<Vec<usize>, FileProblem> {
    use layout::special_track::{INPUTS, LINKS, OUTPUTS};
    limits.tracks.spend(1)?;
    let _name = body.text()?;
    let count = body.at(INPUTS)?.count()?.saturating_add(body.at(OUTPUTS)?.count()?);
    limits.links.spend(count)?;
    let mut list = body.at(LINKS)?;
    let numbers = (0..count).map(|_| list.count()).collect::<Result<Vec<_>, _>>()?;
    // Tracks are numbered from 1, and 0 stands for a free end.
    Ok(numbers.into_iter().filter_map(|number| number.checked_sub(1)).collect())
}

fn track(mut body: Bytes, limits: &mut Allowances) -> Result<Spline, FileProblem> {
    use layout::track::{
        CHILDREN, END_IS_VERTICAL, END_ROLL, IS_CLOSED, SIZE, START_IS_VERTICAL, START_ROLL,
        VERTICES,
    };
    limits.tracks.spend(1)?;
    let fields = body.take(SIZE)?;
    let count = fields.at(VERTICES)?.count()?;
    let mut list = body.take(count.saturating_mul(layout::vertex::SIZE))?;
    limits.vertices.spend(count)?;
    let vertices = (0..count).map(|_| vertex(list.take(layout::vertex::SIZE)?));
    let end_roll = |degrees: usize, is_vertical: usize| {
        Ok::<_, FileProblem>(RollPoint {
            position: 0.0,
            degrees: fields.at(degrees)?.number()?,
            is_vertical: fields.at(is_vertical)?.flag()?,
            is_strict: true,
        })
    };
    let mut track = Spline {
        is_closed: fields.at(IS_CLOSED)?.flag()?,
        vertices: vertices.collect::<Result<_, _>>()?,
        end_rolls: [end_roll(START_ROLL, START_IS_VERTICAL)?, end_roll(END_ROLL, END_IS_VERTICAL)?],
        rolls: Vec::new(),
        sections: Vec::new(),
        turns_seats: false,
    };
    add_children(&mut track, body.at(CHILDREN)?, limits)?;
    Ok(track)
}

fn add_children(
    track: &mut Spline,
    mut children: Bytes,
    limits: &mut Allowances,
) -> Result<(), FileProblem> {
    let mut first = None;
    while let Some((tag, child)) = children.chunk()? {
        match &tag {
            b"ROLL" => {
                limits.rolls.spend(1)?;
                track.rolls.push(roll_point(child)?);
            }
            b"4DPM" => {
                track.turns_seats |= child.at(layout::seat_rotation::DEGREES)?.number()? != 0.0;
            }
            b"SECT" => first = first.or(Some(section(child, 0.0, limits)?)),
            b"SEPA" => {
                let position = child.at(layout::separator::POSITION)?.number()?;
                let mut parts = child.at(layout::separator::CHILDREN)?;
                while let Some((tag, part)) = parts.chunk()? {
                    if &tag == b"SECT" {
                        track.sections.push(section(part, position, limits)?);
                    }
                }
            }
            _ => {}
        }
    }
    // The track's own section comes before that of any separator at its very start.
    track.sections.splice(0..0, first);
    track.sections.sort_by(|a, b| a.position.total_cmp(&b.position));
    track.rolls.sort_by(|a, b| a.position.total_cmp(&b.position));
    Ok(())
}

fn vertex(fields: Bytes) -> Result<Vertex, FileProblem> {
    use layout::vertex::{IS_STRICT, WEIGHT, X, Y, Z};
    let number = |offset: usize| fields.at(offset)?.number();
    let point = Vec3::new(number(X)?, number(Y)?, number(Z)?);
    let weight = number(WEIGHT)?;
    if !(1e-3..=1e3).contains(&weight) {
        return Err(fields.at(WEIGHT)?.corrupt(&format!("a vertex has the weight {weight:e}")));
    }
    Ok(Vertex { control: (point, weight), is_strict: fields.at(IS_STRICT)?.flag()? })
}

fn roll_point(fields: Bytes) -> Result<RollPoint, FileProblem> {
    use layout::roll::{DEGREES, IS_STRICT, IS_VERTICAL, POSITION};
    Ok(RollPoint {
        position: fields.at(POSITION)?.number()?,
        degrees: fields.at(DEGREES)?.number()?,
        is_vertical: fields.at(IS_VERTICAL)?.flag()?,
        is_strict: fields.at(IS_STRICT)?.flag()?,
    })
}

fn section(body: Bytes, position: f64, limits: &mut Allowances) -> Result<Section, FileProblem> {
    use layout::section::{DEVICE, KIND, NAME};
    limits.sections.spend(1)?;
    let mut rest = body.at(NAME)?;
    let name = rest.text()?;
    let device = match rest.at(DEVICE)?.chunk()? {
        _ if body.at(KIND)?.count()? == STORAGE_SECTION => Device::Storage,
        Some((tag, fields)) => device(tag, fields)?,
        None => Device::Plain,
    };
    Ok(Section { position, name, device })
}

fn device(tag: [u8; 4], fields: Bytes) -> Result<Device, FileProblem> {
    use layout::{brake, lift, station, transport};
    let number = |offset: usize| fields.at(offset)?.number();
    let is_set = |flag: usize| fields.at(flag)?.flag();
    let drive = |at: DriveAt| {
        Ok::<_, FileProblem>(Some(Drive { speed: number(at.speed)?, rate: number(at.rate)? }))
    };
    // Values behind a cleared flag are stale, and are not read.
    let drive_if = |flag: usize, at: DriveAt| if is_set(flag)? { drive(at) } else { Ok(None) };
    Ok(match &tag {
        b"LIFT" => Device::Lift(number(lift::SPEED)?),
        b"TRNS" => Device::Drives {
            launch: drive(transport::SPEEDING_UP)?,
            brake: drive(transport::SLOWING)?,
        },
        b"BRKE" if is_set(brake::HAS_LAUNCH)? => {
            Device::Drives { launch: drive(brake::LAUNCH)?, brake: None }
        }
        b"BRKE" => Device::Drives {
            launch: drive_if(brake::HAS_TRANSPORT, brake::TRANSPORT)?,
            brake: drive(brake::SLOWING)?,
        },
        b"STTN" => Device::Station(Station {
            transport: drive_if(station::HAS_TRANSPORT, station::TRANSPORT)?,
            launch: drive_if(station::HAS_LAUNCH, station::LAUNCH)?,
            deceleration: number(station::DECELERATION)?,
            only_unloads: is_set(station::ONLY_UNLOADS)?,
        }),
        b"STOR" => Device::Storage,
        _ => Device::Plain,
    })
}
