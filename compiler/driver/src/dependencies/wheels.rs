//! How to ask uv and pip for the wheels of another platform.

use ophid_bundle::imports::System;

use crate::target::Target;

/// The glibc 2.N of the wheels for a target that names none, which is also what uv assumes.
const USUAL_GLIBC: u32 = 28;

/// For `--python-platform`. `None` if uv knows no such platform.
pub fn uv_platform(target: &Target) -> Option<String> {
    let machine = Some(target.machine()).filter(|it| ["x86_64", "aarch64"].contains(it))?;
    Some(match (target.system(), target.glibc) {
        (System::Windows, _) => format!("{machine}-pc-windows-msvc"),
        (_, Some(..28)) => format!("{machine}-manylinux_2_17"),
        (_, Some(28..31)) => format!("{machine}-manylinux_2_28"),
        (_, Some(minor)) => format!("{machine}-manylinux_2_{}", minor.min(40)),
        (_, None) => target.triple.clone(),
    })
}

/// For `--platform`, with the best first. pip adds the older releases of macOS itself.
pub fn pip_platforms(target: &Target) -> Vec<String> {
    let machine = target.platform().machine.to_lowercase();
    match target.system() {
        System::Windows => vec![format!("win_{machine}")],
        System::MacOs => vec![format!("macosx_14_0_{machine}")],
        System::Linux if target.has_musl() => [2, 1].map(|minor| format!("musllinux_1_{minor}_{machine}")).into(),
        System::Linux => {
            let minors = (5..=target.glibc.unwrap_or(USUAL_GLIBC)).rev();
            let numbered = minors.map(|minor| format!("manylinux_2_{minor}_{machine}"));
            numbered.chain([format!("manylinux2014_{machine}")]).collect()
        }
    }
}

/// The values of the markers that differ between platforms, as JSON.
pub fn markers(target: &Target) -> String {
    let platform = target.platform();
    let markers = serde_json::json!({
        "os_name": platform.os_name(),
        "platform_machine": platform.machine,
        "platform_system": platform.system_name(),
        "sys_platform": platform.name(),
    });
    markers.to_string()
}
