//! What a park file holds, as it holds it. The numbers here are byte offsets within a chunk.

use super::bytes::Bytes;
use crate::curve::{Control, Vec3};
use crate::files::Problem;
use crate::track::MAX_POINTS;
use crate::track::formats::too_many_points;

#[derive(Debug)]
pub struct Coaster {
    pub name: String,
    pub style: usize,
    pub spline: SplineLine,
    pub cars: usize,
    pub runs_backward: bool,
    pub tracks: Vec<Spline>,
    /// Switches and transfer tables.
    pub special_tracks: usize,
}

/// What the vertices describe.
#[derive(Clone, Copy, Debug)]
pub enum SplineLine {
    Rails,
    Heartline,
    /// Metres to the right of the rails, and above them.
    Offset {
        right: f64,
        up: f64,
    },
}

/// One track. A position on it is a fractional number of vertices.
#[derive(Debug)]
pub struct Spline {
    pub is_closed: bool,
    pub vertices: Vec<Vertex>,
    /// At the start and the end, and between them in order of position.
    pub end_rolls: [RollPoint; 2],
    pub rolls: Vec<RollPoint>,
    /// In order of position. Each lasts until the next.
    pub sections: Vec<Section>,
}

#[derive(Clone, Copy, Debug)]
pub struct Vertex {
    pub control: Control,
    pub is_strict: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct RollPoint {
    pub position: f64,
    /// Left side down, from level; or if it `is_vertical`, from the z axis.
    pub degrees: f64,
    pub is_vertical: bool,
    pub is_strict: bool,
}

#[derive(Debug, Default)]
pub struct Section {
    pub position: f64,
    pub name: String,
    /// m/s.
    pub lift: Option<f64>,
    /// Each a speed, m/s, and the rate at which it is approached, m/s².
    pub launch: Option<[f64; 2]>,
    pub brake: Option<[f64; 2]>,
}

pub fn coasters(file: &[u8]) -> Result<Vec<Coaster>, Problem> {
    let (mut file, mut coasters) = (Bytes::new(file), Vec::new());
    let Some((_, park)) = file.chunk()? else { return Ok(coasters) };
    let mut children = park.at(4)?;
    while let Some((tag, body)) = children.chunk()? {
        if &tag == b"COAS" {
            coasters.push(coaster(body)?);
        }
    }
    Ok(coasters)
}

fn coaster(mut body: Bytes) -> Result<Coaster, Problem> {
    let (name, mode) = (body.text()?, body.take(4)?.at(3)?.byte()?);
    let (right, up) = (body.number()?, body.number()?);
    let spline = match mode {
        0 => SplineLine::Rails,
        1 => SplineLine::Heartline,
        2 => SplineLine::Offset { right, up },
        _ => return Err(body.corrupt(&format!("there is no spline mode {mode}"))),
    };
    let (_description, fields) = (body.text()?, body.take(54)?);
    let (style, cars) = (fields.at(0)?.count()?, fields.at(47)?.byte()?.into());
    let (mut tracks, mut special_tracks, mut train) = (Vec::new(), 0, None);
    while let Some((tag, mut child)) = body.chunk()? {
        match &tag {
            b"CUTK" => tracks.push(track(child)?),
            b"SPTK" => special_tracks += 1,
            b"TRAI" if train.is_none() => {
                let _start_block = child.text()?;
                train = Some((child.count()?, child.at(4)?.flag()?));
            }
            _ => {}
        }
    }
    let (cars, runs_backward) = train.filter(|(cars, _)| *cars > 0).unwrap_or((cars, false));
    Ok(Coaster { name, style, spline, cars, runs_backward, tracks, special_tracks })
}

fn track(mut body: Bytes) -> Result<Spline, Problem> {
    let mut fields = body.take(72)?;
    let is_closed = fields.flag()?;
    let mut end = || {
        Ok::<_, Problem>(RollPoint {
            position: 0.0,
            degrees: fields.number()?,
            is_vertical: fields.flag()?,
            is_strict: true,
        })
    };
    let (end_rolls, count) = ([end()?, end()?], body.count()?);
    let mut list = body.take(count.saturating_mul(56))?;
    if count > MAX_POINTS {
        return Err(Problem::new(too_many_points()));
    }
    let vertices = (0..count).map(|_| vertex(list.take(56)?)).collect::<Result<_, _>>()?;

    let (mut children, mut rolls, mut sections) = (body.at(60)?, Vec::new(), Vec::new());
    while let Some((tag, mut child)) = children.chunk()? {
        match &tag {
            b"ROLL" => rolls.push(RollPoint {
                position: child.number()?,
                degrees: child.number()?,
                is_vertical: child.flag()?,
                is_strict: child.flag()?,
            }),
            b"SECT" => sections.insert(0, section(child, 0.0)?),
            b"SEPA" => {
                let (position, mut parts) = (child.number()?, child.at(28)?);
                while let Some((tag, part)) = parts.chunk()? {
                    if &tag == b"SECT" {
                        sections.push(section(part, position)?);
                    }
                }
            }
            _ => {}
        }
    }
    rolls.sort_by(|a, b| a.position.total_cmp(&b.position));
    sections.sort_by(|a, b| a.position.total_cmp(&b.position));
    Ok(Spline { is_closed, vertices, end_rolls, rolls, sections })
}

fn vertex(mut body: Bytes) -> Result<Vertex, Problem> {
    let (point, weight) =
        (Vec3::new(body.number()?, body.number()?, body.number()?), body.number()?);
    if !(1e-3..=1e3).contains(&weight) {
        return Err(body.corrupt(&format!("a vertex has the weight {weight:e}")));
    }
    Ok(Vertex { control: (point, weight), is_strict: body.at(1)?.flag()? })
}

/// Values behind a cleared flag are stale, and are not read.
fn section(body: Bytes, position: f64) -> Result<Section, Problem> {
    let mut body = body.at(4)?;
    let mut section = Section { position, name: body.text()?, ..Section::default() };
    let Some((tag, device)) = body.at(26)?.chunk()? else { return Ok(section) };
    let is_set = |flag: usize| device.at(flag)?.flag();
    let pair = |speed: usize, rate: usize| {
        Ok::<_, Problem>(Some([device.at(speed)?.number()?, device.at(rate)?.number()?]))
    };
    match &tag {
        b"LIFT" => section.lift = Some(device.at(8)?.number()?),
        b"TRNS" => (section.launch, section.brake) = (pair(1, 9)?, pair(1, 17)?),
        b"STTN" if is_set(66)? => section.launch = pair(75, 67)?,
        b"STTN" if is_set(0)? => section.launch = pair(2, 10)?,
        b"BRKE" if is_set(93)? => section.launch = pair(102, 94)?,
        b"BRKE" if is_set(67)? => (section.launch, section.brake) = (pair(69, 77)?, pair(10, 2)?),
        b"BRKE" => section.brake = pair(10, 2)?,
        _ => {}
    }
    Ok(section)
}
