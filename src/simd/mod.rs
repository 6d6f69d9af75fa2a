//! The hot scans. Each is written once over `fearless_simd`'s vector types, and compiled for every level.
//!
//! A kernel is an `#[inline(always)] fn<S: Simd>`, entered through `vectorised!`. It gives the same answer at every
//! level: its vectors have a fixed width or it only compares, and it uses no fused multiply-add.

use std::ffi::CStr;
use std::sync::OnceLock;

use fearless_simd::Level;

/// Runs `$body` compiled for the level in use, with `$simd` as that level's token.
macro_rules! vectorised {
    ($simd:pat => $body:expr) => {
        match $crate::simd::level() {
            #[cfg(target_arch = "x86_64")]
            fearless_simd::Level::Avx512(token) => vectorised!(@at token, $simd => $body),
            #[cfg(target_arch = "x86_64")]
            fearless_simd::Level::Avx2(token) => vectorised!(@at token, $simd => $body),
            #[cfg(target_arch = "aarch64")]
            fearless_simd::Level::Neon(token) => vectorised!(@at token, $simd => $body),
            _ => vectorised!(@at fearless_simd::Fallback::new(), $simd => $body),
        }
    };
    (@at $token:expr, $simd:pat => $body:expr) => {{
        let token = $token;
        fearless_simd::Simd::vectorize(token, #[inline(always)] || {
            let $simd = token;
            $body
        })
    }};
}

pub mod ascent;
pub mod assignment;
pub mod axial;
pub mod lanes;
pub mod lines;
pub mod load;
pub mod matching;
pub mod points;
pub mod range;
pub mod tour;
pub mod vectors;

/// The best level that the processor has and `PLANBOUND_SIMD` allows. The variable is read once.
fn chosen() -> &'static (Level, &'static CStr) {
    static CHOSEN: OnceLock<(Level, &CStr)> = OnceLock::new();
    CHOSEN.get_or_init(|| {
        let cap = std::env::var("PLANBOUND_SIMD").unwrap_or_default().to_ascii_lowercase();
        let cap = ["scalar", "neon", "avx2"].iter().position(|&name| name == cap).unwrap_or(usize::MAX);
        let levels = [
            #[cfg(target_arch = "x86_64")]
            Level::new().as_avx512().filter(|_| cap >= 3).map(|token| (Level::Avx512(token), c"avx512")),
            #[cfg(target_arch = "x86_64")]
            Level::new().as_avx2().filter(|_| cap >= 2).map(|token| (Level::Avx2(token), c"avx2")),
            #[cfg(target_arch = "aarch64")]
            Level::new().as_neon().filter(|_| cap >= 1).map(|token| (Level::Neon(token), c"neon")),
            None,
        ];
        levels.into_iter().flatten().next().unwrap_or((Level::fallback(), c"scalar"))
    })
}

#[inline]
pub fn level() -> Level {
    chosen().0
}

pub fn level_name() -> &'static CStr {
    chosen().1
}

/// The vector instructions in use: `avx512`, `avx2`, `neon` or `scalar`.
///
/// The environment variable `PLANBOUND_SIMD`, set to one of those names before the first call, caps the level.
pub fn simd_level() -> &'static str {
    level_name().to_str().unwrap_or_default()
}
