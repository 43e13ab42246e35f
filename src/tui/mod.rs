pub struct Options {
    pub at: u64,
    pub fps: u32,
    pub bytes_per_second: f64,
    pub ascii: bool,
    pub mouse: bool,
}
pub fn colour_refused() -> bool {
    true
}
pub fn inspect(_: crate::track::Track, _: Options) -> std::io::Result<u8> {
    Ok(0)
}
