//! Numbers the side exits of a function, and lists them for the runtime.

use ophid_bytecode::Reg;

use ophid_bytecode::{Handover, Position};

use crate::Places;
use crate::mir::{Exit, Failure, Function, Instruction, Type};

fn for_runtime(exit: &Exit, types: &Function) -> ophid_bytecode::Exit {
    let registers = |(operand, first): &(_, Reg)| {
        let count = if types.type_of(operand) == Type::Method { 2 } else { 1 };
        (first.0..first.0 + count).map(Reg)
    };
    let operands = exit.consumed.into_iter().chain(exit.operands.iter().flat_map(registers)).collect();
    ophid_bytecode::Exit {
        instruction: exit.instruction,
        operands,
        slots: exit.slots.clone(),
        loops: exit.loops.clone(),
    }
}

pub fn number(function: &mut Function) -> Vec<ophid_bytecode::Exit> {
    fn visit(instructions: &mut [Instruction], function: &Function, all: &mut Vec<ophid_bytecode::Exit>) {
        for instruction in instructions {
            if let Instruction::Operation(operation) = instruction
                && let Failure::Exit(exit) = &mut operation.failure
            {
                let listed = for_runtime(exit, function);
                exit.number = all
                    .iter()
                    .rposition(|known| *known == listed)
                    .unwrap_or_else(|| (all.push(listed), all.len() - 1).1) as u32;
            }
            instruction.regions_mut().into_iter().for_each(|region| visit(&mut region.instructions, function, all));
        }
    }
    let (mut body, mut all) = (std::mem::take(&mut function.body), Vec::new());
    visit(&mut body.instructions, function, &mut all);
    function.body = body;
    all
}

/// Adds the exits for tracers to the others.
pub fn add_handovers(
    handovers: &[(Position, Exit)],
    function: &Function,
    places: &Places,
    all: &mut Vec<ophid_bytecode::Exit>,
) -> Vec<Handover> {
    let has_place = |(at, _): &&(Position, Exit)| at.has_columns() == (places.of(*at).nth() > 0);
    let add = |(at, exit): &(Position, Exit)| {
        all.push(for_runtime(exit, function));
        Handover { place: places.of(*at).0, exit: all.len() as u32 - 1 }
    };
    handovers.iter().filter(has_place).map(add).collect()
}
