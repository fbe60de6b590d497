//! Checks the code of a pattern, and turns it into instructions.

use std::collections::BTreeMap;

use ophid_runtime::exec::stack;
use ophid_runtime::prelude::*;
use ophid_runtime::types::str::TextBuffer;

use super::analysis;
use super::code::{self, Code, Fold, invalid};
use super::opening::Opening;
use super::program::{Anchor, END, Greed, Instruction, Label, Program, Register, Run, UNLIMITED};
use super::search::Start;
use super::set::Set;

/// From this many alternatives on, a table picks the first to try.
const DISPATCHED_ALTERNATIVES: usize = 4;

impl Program {
    /// A program for text runs on generalised UTF-8, and any other on bytes. `groups` leaves out group 0.
    pub fn new(words: &[u32], groups: u32, is_text: bool) -> PyResult<Program> {
        let (mut code, last_group) = (Code(words), groups * 2 + 2);
        let mut min_length = 0;
        if code.peek() == Some(code::INFO) {
            code.word()?;
            min_length = code.block(0)?.take(2)?[1] as usize;
        }
        let mut translator = Translator { is_text, last_group, registers: last_group + 1, ..Translator::default() };
        translator.whole(code, &[code::SUCCESS])?;
        translator.emit(Instruction::Accept);
        let Translator { mut instructions, sets, registers, .. } = translator;
        let guards = analysis::guards(&instructions, &sets);
        analysis::specialise(&mut instructions, &sets, &guards);
        let start = Start::of(&instructions, &sets, is_text);
        let opening = Opening::of(&instructions, &sets, &guards);
        Ok(Program { instructions, guards, sets, last_group, registers, opening, min_length, start })
    }
}

#[derive(Default)]
struct Translator<'a> {
    is_text: bool,
    last_group: Register,
    registers: Register,
    instructions: Vec<Instruction>,
    sets: Vec<Set>,
    set_numbers: BTreeMap<&'a [u32], u32>,
}

/// Each part of a pattern tells whether it is certain to consume a character.
type Consumes = PyResult<bool>;

impl<'a> Translator<'a> {
    fn here(&self) -> Label {
        self.instructions.len() as Label
    }

    fn emit(&mut self, instruction: Instruction) -> Label {
        self.instructions.push(instruction);
        self.here() - 1
    }

    /// Keeps a place for an instruction whose target is still unknown.
    fn reserve(&mut self) -> Label {
        self.emit(Instruction::Fail)
    }

    fn fill(&mut self, place: Label, instruction: Instruction) {
        self.instructions[place as usize] = instruction;
    }

    fn register_pair(&mut self) -> Register {
        self.registers += 2;
        self.registers - 2
    }

    /// The code numbers the marks from group 1.
    fn mark(&self, number: u64) -> PyResult<Register> {
        if number + 2 < self.last_group.into() { Ok(number as Register + 2) } else { Err(invalid()) }
    }

    fn set(&mut self, words: &'a [u32]) -> PyResult<u32> {
        if !self.set_numbers.contains_key(words) {
            self.set_numbers.insert(words, self.sets.len() as u32);
            self.sets.push(Set::read(Code(words), self.is_text)?);
        }
        Ok(self.set_numbers[words])
    }

    /// A sequence after which only `last` may come.
    fn whole(&mut self, mut code: Code<'a>, last: &[u32]) -> Consumes {
        let consumes = self.sequence(&mut code)?;
        code.finish(last).map(|()| consumes)
    }

    /// Stops at the end of the code, or before an operation that ends a sequence.
    fn sequence(&mut self, code: &mut Code<'a>) -> Consumes {
        stack::check(" while compiling a regular expression")?;
        let mut consumes = false;
        while let Some(operation) = code.peek().filter(|operation| !matches!(*operation, code::SUCCESS | code::JUMP)) {
            consumes |= if operation == code::LITERAL { self.literal(code)? } else { self.operation(code)? };
        }
        Ok(consumes)
    }

    fn literal(&mut self, code: &mut Code) -> Consumes {
        let mut points = Vec::new();
        while code.peek() == Some(code::LITERAL) {
            points.push(code.take(2)?[1]);
        }
        let highest = if self.is_text { char::MAX.into() } else { u8::MAX.into() };
        if points.iter().any(|point| *point > highest) {
            self.emit(Instruction::Fail);
            return Ok(true);
        }
        let bytes = if self.is_text {
            let mut text = TextBuffer::default();
            points.iter().for_each(|point| text.push(*point));
            text.into_bytes()
        } else {
            points.iter().map(|point| *point as u8).collect()
        };
        self.emit(if let [byte] = bytes[..] { Instruction::Byte(byte) } else { Instruction::Bytes(bytes) });
        Ok(true)
    }

    fn operation(&mut self, code: &mut Code<'a>) -> Consumes {
        let from = code.0;
        let (operation, fold) = code::split_fold(code.word()?);
        let instruction = match operation {
            code::FAILURE => Instruction::Fail,
            code::AT => Instruction::At(anchor(code.word()?)?),
            code::MARK => Instruction::Mark(self.mark(code.word()?.into())?),
            code::GROUPREF => self.repeated(code.word()?, fold)?,
            code::GROUPREF_EXISTS => return self.conditional(code),
            code::BRANCH => return self.branch(code),
            code::ASSERT | code::ASSERT_NOT => return self.assertion(code.block(0)?, operation == code::ASSERT),
            code::ATOMIC_GROUP => {
                let body = code.block(0)?;
                return self.atomic(&mut |this| this.whole(body, &[code::SUCCESS]));
            }
            code::REPEAT | code::POSSESSIVE_REPEAT => return self.repeat(code.block(0)?, code.word()?),
            code::REPEAT_ONE => return self.run(code.block(0)?, Greed::Greedy),
            code::MIN_REPEAT_ONE => return self.run(code.block(0)?, Greed::Lazy),
            code::POSSESSIVE_REPEAT_ONE => return self.run(code.block(0)?, Greed::Possessive),
            _ => {
                match operation {
                    code::IN => code.block(0)?.0,
                    code::ANY | code::ANY_ALL => &[],
                    _ => code.take(1)?,
                };
                Instruction::Set(self.set(&from[..from.len() - code.0.len()])?)
            }
        };
        let consumes = matches!(instruction, Instruction::Set(_));
        self.emit(instruction);
        Ok(consumes)
    }

    fn repeated(&self, group: u32, fold: Fold) -> PyResult<Instruction> {
        Ok(Instruction::Repeated(self.mark(u64::from(group) * 2)?, fold))
    }

    fn conditional(&mut self, code: &mut Code<'a>) -> Consumes {
        let (group, test) = (self.mark(u64::from(code.word()?) * 2)?, self.reserve());
        let mut yes = code.block(1)?;
        let consumes = self.sequence(&mut yes)?;
        let jump = self.reserve();
        self.fill(test, Instruction::IfMatched(group, self.here()));
        let no = match *yes.0 {
            [] => &[],
            [code::JUMP, length @ (1..)] => code.take(length as usize - 1)?,
            _ => return Err(invalid()),
        };
        let consumes = consumes & self.whole(Code(no), &[])?;
        self.fill(jump, Instruction::Jump(self.here()));
        Ok(consumes)
    }

    fn branch(&mut self, code: &mut Code<'a>) -> Consumes {
        let mut alternatives = Vec::new();
        while code.peek() != Some(code::FAILURE) {
            let [body @ .., code::JUMP, _] = code.block(0)?.0 else { return Err(invalid()) };
            alternatives.push(Code(body));
        }
        code.word()?;
        if alternatives.len() >= DISPATCHED_ALTERNATIVES {
            self.emit(Instruction::Dispatch(Box::new([self.here() + 1; END + 1])));
        }
        let last = alternatives.pop().ok_or_else(invalid)?;
        let (mut consumes, mut jumps) = (true, Vec::new());
        for alternative in alternatives {
            let split = self.reserve();
            consumes &= self.whole(alternative, &[])?;
            jumps.push(self.reserve());
            self.fill(split, Instruction::Split(split + 1, self.here()));
        }
        consumes &= self.whole(last, &[])?;
        for jump in jumps {
            self.fill(jump, Instruction::Jump(self.here()));
        }
        Ok(consumes)
    }

    fn assertion(&mut self, mut code: Code<'a>, is_positive: bool) -> Consumes {
        let saved = self.register_pair();
        self.emit(Instruction::Save(saved));
        let split = (!is_positive).then(|| self.reserve());
        if let back @ 1.. = code.word()? {
            self.emit(Instruction::Back(back));
        }
        self.whole(code, &[code::SUCCESS])?;
        self.emit(Instruction::Cut(saved));
        self.emit(if is_positive { Instruction::Rewind(saved) } else { Instruction::Fail });
        if let Some(split) = split {
            self.fill(split, Instruction::Split(split + 1, self.here()));
        }
        Ok(false)
    }

    fn atomic(&mut self, body: &mut dyn FnMut(&mut Self) -> Consumes) -> Consumes {
        let saved = self.register_pair();
        self.emit(Instruction::Save(saved));
        let consumes = body(self)?;
        self.emit(Instruction::Cut(saved));
        Ok(consumes)
    }

    fn run(&mut self, mut code: Code<'a>, greed: Greed) -> Consumes {
        let (min, max) = limits(&mut code)?;
        let [item @ .., code::SUCCESS] = code.0 else { return Err(invalid()) };
        let set = self.set(item)?;
        self.emit(Instruction::Run(Run { set, min, max, greed }));
        Ok(min > 0)
    }

    fn repeat(&mut self, mut code: Code<'a>, ending: u32) -> Consumes {
        let (min, max) = limits(&mut code)?;
        let mut body = |this: &mut Self| this.whole(code, &[]);
        match ending {
            code::MAX_UNTIL | code::MIN_UNTIL => self.rounds(min, max, ending == code::MAX_UNTIL, &mut body),
            code::SUCCESS => self.atomic(&mut |this| this.rounds(min, max, true, &mut |this| this.atomic(&mut body))),
            _ => Err(invalid()),
        }
    }

    /// Counts the rounds only where a split cannot do the work.
    fn rounds(&mut self, min: u32, max: u32, is_greedy: bool, body: &mut dyn FnMut(&mut Self) -> Consumes) -> Consumes {
        let [entry, head, again] = [(); 3].map(|()| self.reserve());
        let (first, consumes) = (self.here(), body(self)?);
        let split = |exit| if is_greedy { Instruction::Split(first, exit) } else { Instruction::Split(exit, first) };
        if (min, max) == (0, 1) {
            self.fill(entry, split(self.here()));
        } else if consumes && min <= 1 && max == UNLIMITED {
            self.emit(split(self.here() + 1));
            self.fill(entry, if min == 0 { split(self.here()) } else { Instruction::Jump(first) });
        } else {
            let counter = self.register_pair();
            self.emit(Instruction::Jump(head));
            self.fill(entry, Instruction::Reset(counter));
            self.fill(head, Instruction::Loop { counter, min, max, is_greedy, exit: self.here() });
            self.fill(again, Instruction::Again(counter));
        }
        Ok(consumes && min > 0)
    }
}

fn limits(code: &mut Code) -> PyResult<(u32, u32)> {
    Some((code.word()?, code.word()?)).filter(|(min, max)| min <= max).ok_or_else(invalid)
}

fn anchor(number: u32) -> PyResult<Anchor> {
    Ok(match number {
        0 | 2 => Anchor::Start,
        1 => Anchor::LineStart,
        3 | 4 | 8..=11 => Anchor::Boundary { is_unicode: number >= 10, is_wanted: matches!(number, 3 | 8 | 10) },
        5 => Anchor::LastLineEnd,
        6 => Anchor::LineEnd,
        7 => Anchor::End,
        _ => return Err(invalid()),
    })
}
