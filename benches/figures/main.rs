mod bead;
fn main() {
    for _ in 0..3 {
        println!("{}", bead::step_time());
    }
}
