//! `_uuid`: identifiers made of the time and the machine's address, version 1 of RFC 9562.

use std::cell::Cell;
use std::fs;
use std::time::{SystemTime, UNIX_EPOCH};

use ophid_runtime::memory::Locked;
use ophid_runtime::modules::NativeModule;
use ophid_runtime::os::failure;
use ophid_runtime::prelude::*;
use ophid_runtime::types::bytes::Bytes;

use crate::os::process;
use crate::system::define;

pub static MODULE: NativeModule = NativeModule {
    name: "_uuid",
    doc: "Identifiers made of the time and the machine's address.",
    functions: &[functions::MEMBERS],
    types: &[],
    init: |globals| {
        define(globals, [("has_uuid_generate_time_safe", 1), ("has_stable_extractable_node", 0)]);
        Ok(())
    },
};

/// Tenths of a microsecond from the start of the Gregorian calendar to 1970.
const TICKS_BEFORE_1970: u64 = 0x01b2_1dd2_1381_4000;
/// `SafeUUID.unsafe`: only chance keeps other processes from making the same identifier.
const UNSYNCHRONISED: i64 = -1;

#[derive(Clone, Copy)]
struct Generator {
    /// The child of a fork needs a clock sequence of its own.
    process: u32,
    last_tick: u64,
    /// The variant, the clock sequence and the node.
    ending: [u8; 8],
}

static GENERATOR: Locked<Cell<Option<Generator>>> = Locked::new(Cell::new(None));

/// That of the first network interface that has one, where Linux lists them.
fn hardware_address() -> Option<[u8; 6]> {
    let addresses = fs::read_dir("/sys/class/net").ok()?.flatten().filter_map(|interface| {
        let text = fs::read_to_string(interface.path().join("address")).ok()?;
        let octets: Option<Vec<u8>> = text.trim().split(':').map(|octet| u8::from_str_radix(octet, 16).ok()).collect();
        let index: u32 = fs::read_to_string(interface.path().join("ifindex")).ok()?.trim().parse().ok()?;
        Some((index, <[u8; 6]>::try_from(octets?).ok().filter(|address| *address != [0; 6])?))
    });
    addresses.min().map(|(_, address)| address)
}

impl Generator {
    fn new(process: u32) -> PyResult<Generator> {
        let mut ending = [0; 8];
        process::fill_randomly(&mut ending).map_err(failure)?;
        ending[0] = ending[0] & 0x3f | 0x80;
        match hardware_address() {
            Some(address) => ending[2..].copy_from_slice(&address),
            // No hardware has an address with the multicast bit.
            None => ending[2] |= 1,
        }
        Ok(Generator { process, last_tick: 0, ending })
    }
}

#[builtins("_uuid")]
mod functions {
    use super::*;

    /// The bytes of a new identifier, and whether it is certain to differ from those of other processes.
    #[def("generate_time_safe()")]
    fn generate() -> PyResult<(Obj<Bytes>, i64)> {
        let process = std::process::id();
        let known = GENERATOR.get().filter(|generator| generator.process == process);
        let generator = known.map_or_else(|| Generator::new(process), Ok)?;
        let now = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default().as_nanos() / 100;
        let tick = (now as u64 + TICKS_BEFORE_1970).max(generator.last_tick + 1);
        GENERATOR.set(Some(Generator { last_tick: tick, ..generator }));
        let time = tick << 32 | tick >> 16 & 0xffff_0000 | 0x1000 | tick >> 48 & 0x0fff;
        Ok((Bytes::from_slice([time.to_be_bytes(), generator.ending].as_flattened()), UNSYNCHRONISED))
    }
}
