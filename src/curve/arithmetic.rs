//! Sums of products, fused and four at a time where the processor can do that.
//!
//! A tick is little else. Not every x86 processor can, so code that is generic over [`Arithmetic`]
//! is compiled both ways, and `fastest!` chooses as the program runs. The two differ by round-off.
//!
//! All that such code calls must be `inline(always)`, or it is compiled for the plainest processor.

#[cfg(target_arch = "x86_64")]
use fearless_simd::{Simd, SimdInto};
use nalgebra::{RealField, Vector3};

use super::Vec3;

/// Four numbers, as one register holds them. A vector takes three, and leaves the last 0.
pub type Lanes = [f64; 4];

#[inline(always)]
pub fn to_lanes(vector: &Vec3) -> Lanes {
    [vector.x, vector.y, vector.z, 0.0]
}

#[inline(always)]
pub fn from_lanes([x, y, z, _]: Lanes) -> Vec3 {
    Vec3::new(x, y, z)
}

pub trait Arithmetic: Copy {
    const FUSES: bool;

    /// Runs `work`, compiled for the processors that have this arithmetic.
    #[inline(always)]
    fn enter<R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }

    /// `a·b + c`.
    #[inline(always)]
    fn mul_add<T: RealField + Copy>(self, a: T, b: T, c: T) -> T {
        if Self::FUSES { a.mul_add(b, c) } else { a * b + c }
    }

    /// `a² + b²`.
    #[inline(always)]
    fn squares<T: RealField + Copy>(self, a: T, b: T) -> T {
        self.mul_add(a, a, b * b)
    }

    #[inline(always)]
    fn dot<T: RealField + Copy>(self, a: &Vector3<T>, b: &Vector3<T>) -> T {
        self.mul_add(a.z, b.z, self.mul_add(a.y, b.y, a.x * b.x))
    }

    #[inline(always)]
    fn cross<T: RealField + Copy>(self, a: &Vector3<T>, b: &Vector3<T>) -> Vector3<T> {
        Vector3::new(
            self.mul_add(a.y, b.z, -(a.z * b.y)),
            self.mul_add(a.z, b.x, -(a.x * b.z)),
            self.mul_add(a.x, b.y, -(a.y * b.x)),
        )
    }

    /// `from + along·by`.
    #[inline(always)]
    fn moved<T: RealField + Copy>(
        self,
        from: &Vector3<T>,
        along: &Vector3<T>,
        by: T,
    ) -> Vector3<T> {
        Vector3::new(
            self.mul_add(along.x, by, from.x),
            self.mul_add(along.y, by, from.y),
            self.mul_add(along.z, by, from.z),
        )
    }

    #[inline(always)]
    fn add(self, a: Lanes, b: Lanes) -> Lanes {
        [a[0] + b[0], a[1] + b[1], a[2] + b[2], a[3] + b[3]]
    }

    #[inline(always)]
    fn sub(self, a: Lanes, b: Lanes) -> Lanes {
        [a[0] - b[0], a[1] - b[1], a[2] - b[2], a[3] - b[3]]
    }

    #[inline(always)]
    fn mul(self, a: Lanes, b: Lanes) -> Lanes {
        [a[0] * b[0], a[1] * b[1], a[2] * b[2], a[3] * b[3]]
    }

    #[inline(always)]
    fn mul_add_lanes(self, a: Lanes, b: Lanes, c: Lanes) -> Lanes {
        [
            self.mul_add(a[0], b[0], c[0]),
            self.mul_add(a[1], b[1], c[1]),
            self.mul_add(a[2], b[2], c[2]),
            self.mul_add(a[3], b[3], c[3]),
        ]
    }

    /// Whether every lane of `a` is at most that of `b`.
    #[inline(always)]
    fn all_at_most(self, a: Lanes, b: Lanes) -> bool {
        (a[0] <= b[0]) & (a[1] <= b[1]) & (a[2] <= b[2]) & (a[3] <= b[3])
    }

    #[inline(always)]
    fn scaled(self, a: Lanes, by: f64) -> Lanes {
        self.mul(a, [by; 4])
    }

    /// `from + along·by`.
    #[inline(always)]
    fn moved_lanes(self, from: Lanes, along: Lanes, by: f64) -> Lanes {
        self.mul_add_lanes(along, [by; 4], from)
    }
}

/// What every processor has. All that is not done at every tick uses it.
#[derive(Clone, Copy)]
pub struct Plain;

impl Arithmetic for Plain {
    const FUSES: bool = false;
}

/// What is left when the processor offers nothing more than the build assumed.
#[derive(Clone, Copy)]
pub struct Baseline;

impl Arithmetic for Baseline {
    // Unit tests fuse even where that is slow, so that the stored screens hold to the last digit.
    const FUSES: bool = cfg!(any(test, target_arch = "aarch64"));
}

#[cfg(target_arch = "x86_64")]
impl Arithmetic for fearless_simd::Avx2 {
    const FUSES: bool = true;

    #[inline(always)]
    fn enter<R>(self, work: impl FnOnce() -> R) -> R {
        self.vectorize(work)
    }

    #[inline(always)]
    fn add(self, a: Lanes, b: Lanes) -> Lanes {
        self.add_f64x4(a.simd_into(self), b.simd_into(self)).into()
    }

    #[inline(always)]
    fn sub(self, a: Lanes, b: Lanes) -> Lanes {
        self.sub_f64x4(a.simd_into(self), b.simd_into(self)).into()
    }

    #[inline(always)]
    fn mul(self, a: Lanes, b: Lanes) -> Lanes {
        self.mul_f64x4(a.simd_into(self), b.simd_into(self)).into()
    }

    #[inline(always)]
    fn mul_add_lanes(self, a: Lanes, b: Lanes, c: Lanes) -> Lanes {
        self.mul_add_f64x4(a.simd_into(self), b.simd_into(self), c.simd_into(self)).into()
    }

    #[inline(always)]
    fn all_at_most(self, a: Lanes, b: Lanes) -> bool {
        self.all_true_mask64x4(self.simd_le_f64x4(a.simd_into(self), b.simd_into(self)))
    }
}

/// What this processor offers beyond the [`Baseline`].
#[inline(always)]
pub fn detected() -> Option<impl Arithmetic> {
    #[cfg(target_arch = "x86_64")]
    return fearless_simd::Level::new().as_avx2();
    #[cfg(not(target_arch = "x86_64"))]
    None::<Baseline>
}

/// Ends a stage of a long sum: what follows reads `value` from memory afresh.
///
/// Left alone, the optimiser keeps a whole tick's numbers in hand at once, runs out of registers,
/// and spends its time moving them about. No result depends on this.
#[inline(always)]
pub fn put_down<V>(value: V) {
    std::hint::black_box(value);
}

/// Runs an expression with the fastest [`Arithmetic`] that this processor has.
macro_rules! fastest {
    ($math:ident => $body:expr) => {
        match $crate::curve::detected() {
            Some($math) => $crate::curve::Arithmetic::enter(
                $math,
                #[inline(always)]
                || $body,
            ),
            None => {
                let $math = $crate::curve::Baseline;
                $body
            }
        }
    };
}
pub(crate) use fastest;
