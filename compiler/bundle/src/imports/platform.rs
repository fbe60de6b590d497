//! The system that a program is built for, in Python's words.

use std::env::consts;

#[derive(Clone, Copy, Debug, Hash, PartialEq, Eq)]
pub enum System {
    Linux,
    MacOs,
    Windows,
}

#[derive(Clone, Debug, Hash, PartialEq, Eq)]
pub struct Platform {
    pub system: System,
    /// `platform.machine()`
    pub machine: String,
}

impl Platform {
    /// `target` is as cargo names it.
    pub fn of(target: &str) -> Self {
        let system = match target {
            _ if target.contains("-darwin") || target.contains("-macos") => System::MacOs,
            _ if target.contains("-windows") => System::Windows,
            _ => System::Linux,
        };
        let machine = match (target.split('-').next().unwrap_or_default(), system) {
            ("aarch64", System::MacOs) => "arm64",
            ("aarch64", System::Windows) => "ARM64",
            ("x86_64", System::Windows) => "AMD64",
            (machine, _) => machine,
        };
        Self { system, machine: machine.to_owned() }
    }

    /// `sys.platform`
    pub fn name(&self) -> &'static str {
        match self.system {
            System::Linux => "linux",
            System::MacOs => "darwin",
            System::Windows => "win32",
        }
    }

    /// `platform.system()`
    pub fn system_name(&self) -> &'static str {
        match self.system {
            System::Linux => "Linux",
            System::MacOs => "Darwin",
            System::Windows => "Windows",
        }
    }

    /// `os.name`
    pub fn os_name(&self) -> &'static str {
        if self.system == System::Windows { "nt" } else { "posix" }
    }
}

impl Default for Platform {
    /// This machine's.
    fn default() -> Self {
        Self::of(&format!("{}-{}", consts::ARCH, consts::OS))
    }
}
