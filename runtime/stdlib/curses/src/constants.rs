//! The numbers of ncurses' header, which version 6 of its binary interface fixes.

use crate::prelude::*;
use crate::raw::Library;

pub const KEY_DOWN: i32 = 258;
pub const KEY_LEFT: i32 = 260;
pub const KEY_BACKSPACE: i32 = 263;
pub const KEY_ENTER: i32 = 343;
pub const KEY_RESIZE: i32 = 410;
/// What `wget_wch` says of a key that is no character.
pub const KEY_CODE_YES: i32 = 256;
const KEY_MIN: u32 = 257;
const KEY_MAX: u32 = 511;

pub const A_COLOR: u32 = 0xff00;
pub const A_ALTCHARSET: u32 = 1 << 22;

/// One bit each, from bit 16.
const ATTRIBUTES: &str =
    "STANDOUT UNDERLINE REVERSE BLINK DIM BOLD ALTCHARSET INVIS PROTECT HORIZONTAL LEFT LOW RIGHT TOP VERTICAL ITALIC";

/// Each name is followed by the character that stands for it in the alternate set.
const LINE_DRAWING: &str = "\
    ULCORNERl LLCORNERm URCORNERk LRCORNERj LTEEt RTEEu BTEEv TTEEw HLINEq VLINEx PLUSn S1o S9s \
    DIAMOND` CKBOARDa DEGREEf PLMINUSg BULLET~ LARROW, RARROW+ DARROW. UARROW- BOARDh LANTERNi BLOCK0 BSSBl SSBBm \
    BBSSk SBBSj SBSSu SSSBt SSBSv BSSSw BSBSq SBSBx SSSSn S3p S7r LEQUALy GEQUALz PI{ NEQUAL| STERLING}";

fn numbered(names: &'static str) -> impl Iterator<Item = (u32, &'static str)> {
    (0..).zip(names.split(' '))
}

/// Those that are known before `initscr`.
pub fn fixed(library: Library) -> Vec<(String, i64)> {
    let mut all = vec![("ERR".to_owned(), ERR.into())];
    let mut add = |name: String, number: u32| all.push((name, number.into()));
    let masks = [("A_ATTRIBUTES", !0xff), ("A_NORMAL", 0), ("A_CHARTEXT", 0xff), ("A_COLOR", A_COLOR)];
    let others = [("OK", 0), ("KEY_MIN", KEY_MIN), ("KEY_MAX", KEY_MAX), ("ALL_MOUSE_EVENTS", (1 << 28) - 1)];
    masks.into_iter().chain(others).for_each(|(name, number)| add(name.into(), number));
    numbered(ATTRIBUTES).for_each(|(bit, name)| add(format!("A_{name}"), 1 << (16 + bit)));
    numbered("BLACK RED GREEN YELLOW BLUE MAGENTA CYAN WHITE").for_each(|(it, name)| add(format!("COLOR_{name}"), it));
    for button in 0..5 {
        for (bit, name) in numbered("RELEASED PRESSED CLICKED DOUBLE_CLICKED TRIPLE_CLICKED") {
            add(format!("BUTTON{}_{name}", button + 1), 1 << (5 * button + bit));
        }
    }
    for (bit, name) in numbered("BUTTON_CTRL BUTTON_SHIFT BUTTON_ALT REPORT_MOUSE_POSITION") {
        add(name.into(), 1 << (25 + bit));
    }
    for key in KEY_MIN..KEY_MAX {
        if let Some(name) = library.key_name(key).filter(|name| name.starts_with(b"KEY_")) {
            add(String::from_utf8_lossy(&name).replace(['(', ')'], ""), key);
        }
    }
    all
}

/// ncurses finds what the terminal shows for each as it draws.
pub fn line_drawing() -> impl Iterator<Item = (String, u32)> {
    LINE_DRAWING.split(' ').map(|entry| {
        let (name, character) = entry.split_at(entry.len() - 1);
        (format!("ACS_{name}"), A_ALTCHARSET | u32::from(character.as_bytes()[0]))
    })
}
