//! The processor's floating-point mode, on which every error bound depends.
//!
//! Loading a library that was linked with `-ffast-math` makes the thread flush subnormal numbers to
//! zero, and the threads that it starts later. So each entry to the libraries, and each task, looks
//! at the mode and if need be runs in the default one.

/// Whether this thread keeps subnormal numbers and rounds to nearest.
#[inline]
pub fn is_default() -> bool {
    register::read() & register::UNUSUAL == 0
}

/// Runs `work` with this thread keeping subnormal numbers and rounding to nearest, and then puts its
/// mode back.
///
/// Builds, checks, queries and edits do this themselves. A bare predicate does not.
pub fn in_default_float_mode<R>(work: impl FnOnce() -> R) -> R {
    let (mut work, mut result) = (Some(work), None);
    run(&mut || result = work.take().map(|work| work()));
    result.expect("the work has run")
}

/// The compiler takes arithmetic to depend on no mode. It cannot move any through this call.
#[inline(never)]
pub(crate) fn run(work: &mut dyn FnMut()) {
    struct Restore(register::Bits);

    impl Drop for Restore {
        fn drop(&mut self) {
            register::write(self.0);
        }
    }

    let mode = register::read();
    let _restore = (mode & register::UNUSUAL != 0).then(|| {
        register::write(mode & !register::UNUSUAL);
        Restore(mode)
    });
    std::hint::black_box(work)();
}

/// Opens a public function: given the call of that function itself, makes it again in the default
/// mode if the thread is in another.
#[macro_export]
macro_rules! default_float_mode {
    ($call:expr) => {
        if !$crate::float_mode::is_default() {
            return $crate::in_default_float_mode(|| $call);
        }
    };
}

/// Runs `work` flushing subnormal numbers, as after loading such a library. For tests.
pub fn flushing<R>(work: impl FnOnce() -> R) -> R {
    with_bits(register::FLUSH, work)
}

/// Runs `work` rounding toward one infinity (1), the other (2) or zero (3). For tests.
pub fn rounding<R>(direction: u8, work: impl FnOnce() -> R) -> R {
    with_bits(register::Bits::from(direction & 3) * register::DIRECTION, work)
}

fn with_bits<R>(bits: register::Bits, work: impl FnOnce() -> R) -> R {
    let mode = register::read();
    register::write(mode | bits);
    let result =
        std::hint::black_box(std::hint::black_box(Box::new(work) as Box<dyn FnOnce() -> R>)());
    register::write(mode);
    result
}

#[cfg(all(any(target_arch = "x86", target_arch = "x86_64"), target_feature = "sse2"))]
#[allow(unsafe_code)]
mod register {
    use std::arch::asm;

    pub type Bits = u32;

    /// For results, and for operands.
    pub const FLUSH: Bits = 0x8040;
    /// The lower of two bits for the direction of rounding.
    pub const DIRECTION: Bits = 1 << 13;
    pub const UNUSUAL: Bits = FLUSH | (3 * DIRECTION);

    #[inline]
    pub fn read() -> Bits {
        let mut bits = 0;
        // SAFETY: this stores four bytes in `bits`.
        unsafe { asm!("stmxcsr [{}]", in(reg) &mut bits, options(nostack, preserves_flags)) };
        bits
    }

    pub fn write(bits: Bits) {
        // SAFETY: the bits are ones that were read, but for the mode. That becomes the one which
        // Rust assumes, or again the one that the caller came in with.
        unsafe { asm!("ldmxcsr [{}]", in(reg) &bits, options(nostack)) };
    }
}

#[cfg(target_arch = "aarch64")]
#[allow(unsafe_code)]
mod register {
    use std::arch::asm;

    pub type Bits = u64;

    pub const FLUSH: Bits = 1 << 24;
    pub const DIRECTION: Bits = 1 << 22;
    /// Those, and the two bits of the alternate handling of subnormals.
    pub const UNUSUAL: Bits = FLUSH | (3 * DIRECTION) | 3;

    #[inline]
    pub fn read() -> Bits {
        let bits;
        // SAFETY: any thread may read this register.
        unsafe { asm!("mrs {}, fpcr", out(reg) bits, options(nostack, preserves_flags)) };
        bits
    }

    pub fn write(bits: Bits) {
        // SAFETY: as for x86.
        unsafe { asm!("msr fpcr, {}", in(reg) bits, options(nostack)) };
    }
}

/// WebAssembly has one mode. That of other processors is not looked at.
#[cfg(not(any(
    all(any(target_arch = "x86", target_arch = "x86_64"), target_feature = "sse2"),
    target_arch = "aarch64"
)))]
mod register {
    pub type Bits = u32;

    pub const FLUSH: Bits = 0;
    pub const DIRECTION: Bits = 0;
    pub const UNUSUAL: Bits = 0;

    pub fn read() -> Bits {
        0
    }

    pub fn write(_: Bits) {}
}

#[cfg(all(test, any(target_arch = "x86_64", target_arch = "aarch64")))]
mod tests {
    use std::hint::black_box;

    use super::*;

    #[test]
    fn the_mode_is_default_inside_and_the_callers_own_afterwards() {
        let halved = || black_box(black_box(f64::MIN_POSITIVE) / 2.0).to_bits();
        let seen = flushing(|| {
            let (before, inside) = (halved(), in_default_float_mode(halved));
            let unwound =
                std::panic::catch_unwind(|| in_default_float_mode(|| panic!("on purpose")));
            (before, inside, unwound.is_err(), halved())
        });
        assert_eq!(seen, (0, 1 << 51, true, 0));
    }
}
