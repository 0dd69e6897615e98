//! Which instruction set runs.

use super::Lanes;
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
use super::vector::Vector;
use crate::Error;

const VARIABLE: &str = "YURE_SIMD";

/// Work that is written once over a lane type.
pub trait Kernel {
    type Output;
    fn run<V: Lanes>(self) -> Self::Output;
}

/// An instruction set that this processor has.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Level(Set);

#[derive(Clone, Copy, Debug, PartialEq)]
enum Set {
    #[cfg(target_arch = "x86_64")]
    Avx512,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    #[cfg(target_arch = "aarch64")]
    Neon,
    Portable,
}

impl Level {
    /// The levels of this processor, fastest first.
    pub fn available() -> impl Iterator<Item = Self> {
        #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
        let detected = fearless_simd::Level::new();
        let sets = [
            #[cfg(target_arch = "x86_64")]
            detected
                .as_avx2()
                .filter(|_| super::vector::Avx512::detected())
                .map(|_| Set::Avx512),
            #[cfg(target_arch = "x86_64")]
            detected.as_avx2().map(|_| Set::Avx2),
            #[cfg(target_arch = "aarch64")]
            detected.as_neon().map(|_| Set::Neon),
            Some(Set::Portable),
        ];
        sets.into_iter().flatten().map(Self)
    }

    /// The level that `YURE_SIMD` names, or else the fastest.
    pub fn chosen() -> Result<Self, Error> {
        let wanted = std::env::var_os(VARIABLE).unwrap_or_default();
        Self::available()
            .find(|level| wanted.is_empty() || wanted.eq_ignore_ascii_case(level.name()))
            .ok_or_else(|| {
                let names: Vec<_> = Self::available().map(Self::name).collect();
                let names = names.join(", ");
                Error::Input(format!(
                    "{VARIABLE} is {wanted:?}, but this processor has {names}"
                ))
            })
    }

    pub fn name(self) -> &'static str {
        match self.0 {
            #[cfg(target_arch = "x86_64")]
            Set::Avx512 => "avx512",
            #[cfg(target_arch = "x86_64")]
            Set::Avx2 => "avx2",
            #[cfg(target_arch = "aarch64")]
            Set::Neon => "neon",
            Set::Portable => "portable",
        }
    }

    /// Calls the kernel with this level's lane type. Its hot loops go under `Lanes::enabled`.
    pub fn run<K: Kernel>(self, kernel: K) -> K::Output {
        match self.0 {
            #[cfg(target_arch = "x86_64")]
            Set::Avx512 => kernel.run::<super::vector::Avx512>(),
            #[cfg(target_arch = "x86_64")]
            Set::Avx2 => kernel.run::<Vector>(),
            #[cfg(target_arch = "aarch64")]
            Set::Neon => kernel.run::<Vector>(),
            Set::Portable => kernel.run::<f64>(),
        }
    }
}
