//! Which Windows this is.

use windows_sys::Wdk::System::SystemServices::RtlGetVersion;
use windows_sys::Win32::System::SystemInformation::OSVERSIONINFOEXW;

pub struct Release {
    /// The major and minor numbers, and the build.
    pub version: (u32, u32, u32),
    pub platform: u32,
    pub service_pack: String,
    pub service_pack_version: (u32, u32),
    pub suites: u32,
    pub product_type: u32,
}

/// Unlike `GetVersionEx`, this call also tells of releases that the manifest does not name.
pub fn release() -> Release {
    let mut facts =
        OSVERSIONINFOEXW { dwOSVersionInfoSize: size_of::<OSVERSIONINFOEXW>() as u32, ..Default::default() };
    // SAFETY: the structure has the size that it states.
    unsafe { RtlGetVersion((&raw mut facts).cast()) };
    Release {
        version: (facts.dwMajorVersion, facts.dwMinorVersion, facts.dwBuildNumber),
        platform: facts.dwPlatformId,
        service_pack: String::from_utf16_lossy(facts.szCSDVersion.split(|unit| *unit == 0).next().unwrap_or_default()),
        service_pack_version: (facts.wServicePackMajor.into(), facts.wServicePackMinor.into()),
        suites: facts.wSuiteMask.into(),
        product_type: facts.wProductType.into(),
    }
}

pub fn version() -> (u32, u32, u32) {
    release().version
}
