//! Game engines often flush denormals to zero, and new threads inherit that. Results must not.

/// Runs `work` with IEEE 754 defaults (round to nearest, denormals kept, no traps), then gives the thread
/// its own mode back.
pub(crate) fn with_standard_floats<T>(work: impl FnOnce() -> T) -> T {
    with_mode(register::STANDARD, work)
}

fn with_mode<T>(mode: register::Mode, work: impl FnOnce() -> T) -> T {
    struct Restore(register::Mode);
    impl Drop for Restore {
        fn drop(&mut self) {
            register::write(self.0);
        }
    }
    // A call that is not inlined keeps the compiler from moving arithmetic across the switch.
    #[inline(never)]
    fn run<T>(work: impl FnOnce() -> T) -> T {
        std::hint::black_box(std::hint::black_box(work)())
    }
    let _restore = Restore(register::read());
    register::write(mode);
    run(work)
}

#[cfg(target_arch = "x86_64")]
mod register {
    use std::arch::asm;

    pub type Mode = u32;
    pub const STANDARD: Mode = 0x1F80;
    #[cfg(feature = "internals")]
    pub const FLUSHING: Mode = STANDARD | 0x8040;

    pub fn read() -> Mode {
        let mut mode = 0;
        // SAFETY: stores MXCSR into a local of its size.
        unsafe { asm!("stmxcsr [{}]", in(reg) &raw mut mode, options(nostack)) };
        mode
    }

    pub fn write(mode: Mode) {
        // SAFETY: the value is the mode that Rust assumes, or the one that the thread came with.
        unsafe { asm!("ldmxcsr [{}]", in(reg) &raw const mode, options(nostack)) };
    }
}

#[cfg(target_arch = "aarch64")]
mod register {
    use std::arch::asm;

    pub type Mode = u64;
    pub const STANDARD: Mode = 0;
    #[cfg(feature = "internals")]
    pub const FLUSHING: Mode = 1 << 24;

    pub fn read() -> Mode {
        let mode;
        // SAFETY: FPCR is readable in user mode.
        unsafe { asm!("mrs {}, fpcr", out(reg) mode, options(nostack)) };
        mode
    }

    pub fn write(mode: Mode) {
        // SAFETY: the value is the mode that Rust assumes, or the one that the thread came with.
        unsafe { asm!("msr fpcr, {}", in(reg) mode, options(nostack)) };
    }
}

/// Other targets, such as WebAssembly, run in whatever mode the host has set.
#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
mod register {
    pub type Mode = u32;
    pub const STANDARD: Mode = 0;

    pub fn read() -> Mode {
        STANDARD
    }

    pub fn write(_: Mode) {}
}

/// Runs `work` as a host that flushes denormals would.
#[cfg(all(feature = "internals", any(target_arch = "x86_64", target_arch = "aarch64")))]
pub(crate) fn with_flushed_denormals<T>(work: impl FnOnce() -> T) -> T {
    with_mode(register::FLUSHING, work)
}
