//! A small solver to practise on. It has one ordinary bug, which the README shows how to find.
//!
//!     heartline --exec 'cargo run -q --example solver' --watch samples

use heartline::Track;

const GRAVITY: f64 = 9.81; // m/s²
const FRICTION: f64 = 0.02;
const DT: f64 = 1.0 / 60.0; // s

fn main() -> Result<(), heartline::Error> {
    let track = Track::open("camelback")?;
    let curve = track.curve();
    println!("riding {}, {:.0} m", track.name(), curve.length());

    let mut t = 0.0;
    let mut s = 0.0;
    let mut speed = 5.0;
    while (0.0..curve.length()).contains(&s) && t < 60.0 {
        let u = s / curve.length() * curve.u_range().end();
        let position = curve.position(u);
        println!("t={t} x={} y={} z={} speed={speed}", position.x, position.y, position.z);

        // Semi-implicit Euler: first the speed, and then the distance at that speed.
        let slope = curve.tangent(u).y;
        speed -= GRAVITY * (slope + FRICTION * f64::signum(speed)) * DT;
        s += speed * DT;
        t += DT;
    }
    Ok(())
}
