//! Colours, and the pairs of them that cells have.

use ophid_runtime::types::int::IntRef;

use crate::_curses::publish;
use crate::constants::A_COLOR;
use crate::prelude::*;
use crate::raw::Screen;

static STARTED: Lazy<Screen> = Lazy::new();

fn colored() -> PyResult<Screen> {
    screen()?;
    STARTED.peek().copied().ok_or_else(|| error("must call start_color() first"))
}

/// A number of any size, or the nearest that fits.
fn saturated(value: &Value) -> PyResult<i64> {
    if IntRef::of(value).is_some_and(|number| number.to_i64().is_none()) {
        let is_negative = ops::compare_truth(CompareOp::Lt, value, &0.into())?;
        return Ok(if is_negative { i64::MIN } else { i64::MAX });
    }
    ops::to_i64(value)
}

/// Any negative one is the terminal's own.
fn color_or_default(value: &Value) -> PyResult<i32> {
    let (number, count) = (saturated(value)?, library()?.colors());
    if number >= count.into() {
        fail!(ValueError, "Color number is greater than COLORS-1 ({}).", count - 1);
    }
    Ok(number.max(-1) as i32)
}

fn color(value: &Value) -> PyResult<i32> {
    Some(color_or_default(value)?)
        .filter(|it| *it >= 0)
        .ok_or_else(|| error!(ValueError, "Color number is less than 0."))
}

fn component(value: &Value) -> PyResult<i32> {
    match saturated(value)? {
        ..0 => fail!(ValueError, "Color component is less than 0"),
        1001.. => fail!(ValueError, "Color component is greater than 1000"),
        level => Ok(level as i32),
    }
}

fn pair(value: &Value) -> PyResult<i32> {
    match saturated(value)? {
        ..0 => fail!(ValueError, "Color pair is less than 0."),
        number => {
            number.try_into().map_err(|_| error!(ValueError, "Color pair is greater than maximum ({}).", i32::MAX))
        }
    }
}

/// The outcome of a call that is about a pair.
fn for_pair<T>(name: &str, pair: i32, outcome: Option<T>) -> PyResult<T> {
    let count = library()?.color_pairs();
    match outcome {
        Some(result) => Ok(result),
        None if pair >= count => fail!(ValueError, "Color pair is greater than COLOR_PAIRS-1 ({}).", count - 1),
        None => Err(error(format_args!("{name}() returned ERR"))),
    }
}

#[builtins("_curses")]
pub mod functions {
    use super::*;

    /// Makes colours usable, and sets COLORS and COLOR_PAIRS.
    #[def("start_color()")]
    fn start_color() -> PyResult<()> {
        let (screen, library) = (screen()?, library()?);
        check("start_color", screen.start_color())?;
        STARTED.get(|| screen);
        publish("COLORS", library.colors().into())?;
        publish("COLOR_PAIRS", library.color_pairs().into())
    }

    /// Whether the terminal can show colours.
    #[def("has_colors()")]
    fn has_colors() -> PyResult<bool> {
        Ok(screen()?.has_colors())
    }

    /// Whether init_color works.
    #[def("can_change_color()")]
    fn can_change_color() -> PyResult<bool> {
        Ok(screen()?.can_change_color())
    }

    /// Lets -1 stand for the terminal's own colours.
    #[def("use_default_colors()")]
    fn use_default_colors() -> PyResult<()> {
        check("use_default_colors", colored()?.use_default_colors())
    }

    /// Whether there can be more than 32,767 colours and pairs, as in every ncurses that this module accepts.
    #[def("has_extended_color_support()")]
    fn has_extended_color_support() -> bool {
        true
    }

    /// Sets the colours of pair 0, and lets -1 stand for the terminal's own.
    #[def("assume_default_colors(fg, bg, /)")]
    fn assume_default_colors(Int(text): Int, Int(ground): Int) -> PyResult<()> {
        check("assume_default_colors", colored()?.assume_default_colors(text, ground))
    }

    /// Defines a colour by three levels from 0 to 1000.
    #[def("init_color(color_number, r, g, b, /)")]
    fn init_color(number: &Value, red: &Value, green: &Value, blue: &Value) -> PyResult<()> {
        let status =
            colored()?.init_extended_color(color(number)?, component(red)?, component(green)?, component(blue)?);
        check("init_extended_color", status)
    }

    /// The levels of red, green and blue in a colour.
    #[def("color_content(color_number, /)")]
    fn color_content(number: &Value) -> PyResult<(i32, i32, i32)> {
        colored()?.color(color(number)?).ok_or_else(|| error("extended_color_content() returned ERR"))
    }

    /// Defines a pair by the colours of the text and of the background.
    #[def("init_pair(pair_number, fg, bg, /)")]
    fn init_pair(number: &Value, text: &Value, ground: &Value) -> PyResult<()> {
        let number = pair(number)?;
        let status = colored()?.init_extended_pair(number, color_or_default(text)?, color_or_default(ground)?);
        for_pair("init_extended_pair", number, (status != ERR).then_some(()))
    }

    /// The colours of the text and of the background in a pair.
    #[def("pair_content(pair_number, /)")]
    fn pair_content(number: &Value) -> PyResult<(i32, i32)> {
        let number = pair(number)?;
        for_pair("extended_pair_content", number, colored()?.pair(number))
    }

    /// The attribute for a pair.
    #[def("color_pair(pair_number, /)")]
    fn color_pair(Int(number): Int) -> PyResult<u32> {
        colored().map(|_| (number as u32) << 8 & A_COLOR)
    }

    /// The pair in some attributes.
    #[def("pair_number(attr, /)")]
    fn pair_number(Attributes(attributes): Attributes) -> PyResult<u32> {
        colored().map(|_| (attributes & A_COLOR) >> 8)
    }
}
