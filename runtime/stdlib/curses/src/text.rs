//! The methods that write to a window's cells, and read them.

use crate::arguments::{self, ANY_CHARACTER, Positioned, c_string, int, wrong_count};
use crate::prelude::*;
use crate::window::Window;

const A_STANDOUT: u32 = 1 << 16;

/// `addstr`, `insstr`, and with a limit `addnstr` and `insnstr`.
fn write(this: &Window, args: &[Value], inserts: bool, has_limit: bool) -> PyResult<()> {
    let name = |kind: &str| match (inserts, has_limit, kind) {
        (false, false, _) => format!("add{kind}str"),
        (false, true, _) => format!("addn{kind}str"),
        (true, false, "w") => "ins_wstr".into(),
        (true, true, "w") => "insn_wstr".into(),
        (true, false, _) => "insstr".into(),
        (true, true, _) => "insnstr".into(),
    };
    let call = Positioned::parse(&name(""), args, 1 + usize::from(has_limit), true)?;
    let (text, window, attributes) = (&call.required[0], &this.raw, call.attributes()?);
    let limit = call.required.get(1).map_or(Ok(-1), int)?;
    let limit = usize::try_from(limit).ok().filter(|limit| *limit > 0 || !inserts).unwrap_or(usize::MAX);
    let with_attributes = |write: &dyn Fn() -> i32| {
        let before = window.getattrs();
        attributes.map(|attributes| window.wattrset(attributes));
        let status = call.then(window, write);
        attributes.map(|_| window.wattrset(before));
        status
    };
    if let Some(text) = text.downcast::<Str>() {
        if text.as_bytes().contains(&0) {
            fail!(ValueError, "embedded null character");
        }
        check(
            &name("w"),
            with_attributes(&|| window.write_characters(text.code_points().take(limit).collect(), inserts)),
        )
    } else if let Some(bytes) = text.downcast::<Bytes>().map(|bytes| bytes.as_slice()) {
        c_string(bytes)?;
        let text = c_string(&bytes[..limit.min(bytes.len())])?;
        check(&name(""), with_attributes(&|| window.write_bytes(&text, inserts)))
    } else {
        fail!(TypeError, "expect bytes or str, got {}", text.type_name())
    }
}

fn draw_line(this: &Window, name: &str, args: &[Value]) -> PyResult<()> {
    let call = Positioned::parse(name, args, 2, true)?;
    let (cell, length) = (this.cell(&call.required[0])? | call.attributes()?.unwrap_or(0), int(&call.required[1])?);
    check("wmove", call.then(&this.raw, || 0))?;
    check(name, this.raw.draw_line(cell, length.into(), name == "vline"))
}

#[builtins("window")]
pub mod methods {
    use super::*;

    /// addch([y, x,] ch[, attr])
    ///
    /// Writes a character.
    #[def("addch(self, /, *args)")]
    #[shown_as("(self, [y, x,] ch[, attr])")]
    fn addch(this: &Obj<Window>, args: &[Value]) -> PyResult<()> {
        let call = Positioned::parse("addch", args, 1, true)?;
        let attributes = call.attributes()?.unwrap_or(0);
        if let Some(character) = arguments::character(&call.required[0], ANY_CHARACTER)? {
            return check("add_wch", call.then(&this.raw, || this.raw.write_character(character, attributes)));
        }
        let cell = this.cell(&call.required[0])? | attributes;
        check("addch", call.then(&this.raw, || this.raw.waddch(cell)))
    }

    /// insch([y, x,] ch[, attr])
    ///
    /// Inserts a character, and pushes the rest of the line right.
    #[def("insch(self, /, *args)")]
    #[shown_as("(self, [y, x,] ch[, attr])")]
    fn insch(this: &Obj<Window>, args: &[Value]) -> PyResult<()> {
        let call = Positioned::parse("insch", args, 1, true)?;
        let cell = this.cell(&call.required[0])? | call.attributes()?.unwrap_or(0);
        check("insch", call.then(&this.raw, || this.raw.insert_cell(cell)))
    }

    /// addstr([y, x,] str[, attr])
    ///
    /// Writes a string.
    #[def("addstr(self, /, *args)")]
    #[shown_as("(self, [y, x,] str[, attr])")]
    fn addstr(this: &Obj<Window>, args: &[Value]) -> PyResult<()> {
        write(this, args, false, false)
    }

    /// addnstr([y, x,] str, n[, attr])
    ///
    /// Writes at most n characters.
    #[def("addnstr(self, /, *args)")]
    #[shown_as("(self, [y, x,] str, n[, attr])")]
    fn addnstr(this: &Obj<Window>, args: &[Value]) -> PyResult<()> {
        write(this, args, false, true)
    }

    /// insstr([y, x,] str[, attr])
    ///
    /// Inserts a string, and leaves the cursor before it.
    #[def("insstr(self, /, *args)")]
    #[shown_as("(self, [y, x,] str[, attr])")]
    fn insstr(this: &Obj<Window>, args: &[Value]) -> PyResult<()> {
        write(this, args, true, false)
    }

    /// insnstr([y, x,] str, n[, attr])
    ///
    /// Inserts at most n characters, and leaves the cursor before them.
    #[def("insnstr(self, /, *args)")]
    #[shown_as("(self, [y, x,] str, n[, attr])")]
    fn insnstr(this: &Obj<Window>, args: &[Value]) -> PyResult<()> {
        write(this, args, true, true)
    }

    /// hline([y, x,] ch, n[, attr])
    ///
    /// Draws a line to the right.
    #[def("hline(self, /, *args)")]
    #[shown_as("(self, [y, x,] ch, n[, attr])")]
    fn hline(this: &Obj<Window>, args: &[Value]) -> PyResult<()> {
        draw_line(this, "hline", args)
    }

    /// vline([y, x,] ch, n[, attr])
    ///
    /// Draws a line downwards.
    #[def("vline(self, /, *args)")]
    #[shown_as("(self, [y, x,] ch, n[, attr])")]
    fn vline(this: &Obj<Window>, args: &[Value]) -> PyResult<()> {
        draw_line(this, "vline", args)
    }

    /// delch([y, x])
    ///
    /// Deletes a character, and pulls the rest of the line left.
    #[def("delch(self, /, *args)")]
    #[shown_as("(self, [y, x])")]
    fn delch(this: &Obj<Window>, args: &[Value]) -> PyResult<()> {
        let call = Positioned::parse("delch", args, 0, false)?;
        check(if args.is_empty() { "wdelch" } else { "mvwdelch" }, call.then(&this.raw, || this.raw.wdelch()))
    }

    /// inch([y, x])
    ///
    /// A character in the low eight bits, with its attributes.
    #[def("inch(self, /, *args)")]
    #[shown_as("(self, [y, x])")]
    fn inch(this: &Obj<Window>, args: &[Value]) -> PyResult<u32> {
        Ok(if Positioned::parse("inch", args, 0, false)?.go(&this.raw) { this.raw.winch() } else { ERR as u32 })
    }

    /// instr([y, x,] [n])
    ///
    /// At most n bytes of the rest of the line.
    #[def("instr(self, /, *args)")]
    #[shown_as("(self, [y, x,] [n])")]
    fn instr(this: &Obj<Window>, args: &[Value]) -> PyResult<Obj<Bytes>> {
        let call = Positioned::parse("instr", args, 0, true)?;
        let limit = call.limit()?;
        Ok(Bytes::from_vec(if call.go(&this.raw) { this.raw.read_bytes(limit) } else { Vec::new() }))
    }

    /// chgat([y, x,] [n,] attr)
    ///
    /// Sets the attributes of n characters, or of the rest of the line.
    #[def("chgat(self, /, *args)")]
    #[shown_as("(self, [y, x,] [n,] attr)")]
    fn chgat(this: &Obj<Window>, args: &[Value]) -> PyResult<()> {
        let call = Positioned::parse("chgat", args, 1, true)?;
        let count = call.optional.map_or(Ok(-1), |_| int(&call.required[0]))?;
        let attributes = arguments::attributes(call.optional.unwrap_or(&call.required[0]))?;
        check("chgat", call.then(&this.raw, || this.raw.change_attributes(count.into(), attributes)))?;
        this.raw.wtouchln(this.raw.cursor().0.into(), 1.into(), 1);
        Ok(())
    }

    /// border([ls[, rs[, ts[, bs[, tl[, tr[, bl[, br]]]]]]]])
    ///
    /// Draws the edges and the corners. 0 stands for the usual line.
    #[def("border(self, /, *args)")]
    #[shown_as("(self, [ls[, rs[, ts[, bs[, tl[, tr[, bl[, br]]]]]]]])")]
    fn border(this: &Obj<Window>, args: &[Value]) -> PyResult<()> {
        let mut cells = [0; 8];
        if args.len() > cells.len() {
            fail!(TypeError, "border expected at most 8 arguments, got {}", args.len());
        }
        for (cell, value) in cells.iter_mut().zip(args) {
            *cell = this.cell(value)?;
        }
        check("border", this.raw.draw_border(cells))
    }

    /// box([verch, horch])
    ///
    /// Draws a border with the usual corners.
    #[def("box(self, /, *args)")]
    #[shown_as("(self, [verch, horch])")]
    fn draw_box(this: &Obj<Window>, args: &[Value]) -> PyResult<()> {
        let (sides, ends) = match args {
            [] => (0, 0),
            [sides, ends] => (this.cell(sides)?, this.cell(ends)?),
            _ => return Err(wrong_count("window.box", 0, 2)),
        };
        check("box", this.raw.draw_border([sides, sides, ends, ends, 0, 0, 0, 0]))
    }

    /// Writes a character and refreshes.
    #[def("echochar(self, ch, attr=0, /)")]
    fn echochar(this: &Obj<Window>, character: &Value, Attributes(attributes): Attributes) -> PyResult<()> {
        let cell = this.cell(character)? | attributes;
        check("echochar", if this.raw.is_pad() { this.raw.pechochar(cell) } else { this.raw.wechochar(cell) })
    }

    /// Sets the background, and applies it to every cell.
    #[def("bkgd(self, ch, attr=0, /)")]
    fn bkgd(this: &Obj<Window>, character: &Value, Attributes(attributes): Attributes) -> PyResult<()> {
        check("bkgd", this.raw.wbkgd(this.cell(character)? | attributes))
    }

    /// Sets the background for what is written from now on.
    #[def("bkgdset(self, ch, attr=0, /)")]
    fn bkgdset(this: &Obj<Window>, character: &Value, Attributes(attributes): Attributes) -> PyResult<()> {
        this.cell(character).map(|cell| this.raw.wbkgdset(cell | attributes))
    }

    /// The background character, with its attributes.
    #[def("getbkgd(self, /)")]
    fn getbkgd(this: &Obj<Window>) -> u32 {
        this.raw.getbkgd()
    }

    /// Adds attributes for what is written from now on.
    #[def("attron(self, attr, /)")]
    fn attron(this: &Obj<Window>, Attributes(attributes): Attributes) {
        this.raw.wattron(attributes);
    }

    /// Removes attributes for what is written from now on.
    #[def("attroff(self, attr, /)")]
    fn attroff(this: &Obj<Window>, Attributes(attributes): Attributes) {
        this.raw.wattroff(attributes);
    }

    /// Sets the attributes for what is written from now on.
    #[def("attrset(self, attr, /)")]
    fn attrset(this: &Obj<Window>, Attributes(attributes): Attributes) {
        this.raw.wattrset(attributes);
    }

    /// Sets the attribute A_STANDOUT.
    #[def("standout(self, /)")]
    fn standout(this: &Obj<Window>) {
        this.raw.wattrset(A_STANDOUT);
    }

    /// Removes all attributes.
    #[def("standend(self, /)")]
    fn standend(this: &Obj<Window>) {
        this.raw.wattrset(0);
    }

    /// Blanks the window.
    #[def("erase(self, /)")]
    fn erase(this: &Obj<Window>) -> PyResult<()> {
        check("werase", this.raw.werase())
    }

    /// Blanks the window, and has the next refresh clear the screen.
    #[def("clear(self, /)")]
    fn clear(this: &Obj<Window>) -> PyResult<()> {
        check("wclear", this.raw.wclear())
    }

    /// Blanks all from the cursor on.
    #[def("clrtobot(self, /)")]
    fn clrtobot(this: &Obj<Window>) -> PyResult<()> {
        check("wclrtobot", this.raw.wclrtobot())
    }

    /// Blanks the rest of the line.
    #[def("clrtoeol(self, /)")]
    fn clrtoeol(this: &Obj<Window>) -> PyResult<()> {
        check("wclrtoeol", this.raw.wclrtoeol())
    }

    /// Inserts a blank line at the cursor.
    #[def("insertln(self, /)")]
    fn insertln(this: &Obj<Window>) -> PyResult<()> {
        check("winsertln", this.raw.winsdelln(1.into()))
    }

    /// Deletes the line of the cursor.
    #[def("deleteln(self, /)")]
    fn deleteln(this: &Obj<Window>) -> PyResult<()> {
        check("wdeleteln", this.raw.winsdelln((-1).into()))
    }

    /// Inserts that many lines, or deletes them if it is negative.
    #[def("insdelln(self, nlines, /)")]
    fn insdelln(this: &Obj<Window>, count: Short) -> PyResult<()> {
        check("winsdelln", this.raw.winsdelln(count))
    }
}
