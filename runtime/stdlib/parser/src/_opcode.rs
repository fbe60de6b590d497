//! `_opcode`: facts about CPython 3.14's instruction set, from which `opcode` and `dis` build their tables. No code
//! object here is made of those instructions.

use ophid_runtime::modules::NativeModule;
use ophid_runtime::prelude::*;

pub static MODULE: NativeModule = NativeModule {
    name: "_opcode",
    doc: "Describes CPython's instructions.",
    functions: &[functions::MEMBERS],
    types: &[],
    init: |globals| {
        globals.set_name(name!("ENABLE_SPECIALIZATION"), 0.into());
        globals.set_name(name!("ENABLE_SPECIALIZATION_FT"), 0.into());
        Ok(())
    },
};

const OPERATORS: &str = "\
    ADD:+ AND:& FLOOR_DIVIDE:// LSHIFT:<< MATRIX_MULTIPLY:@ MULTIPLY:* REMAINDER:% OR:| POWER:** RSHIFT:>> SUBTRACT:- \
    TRUE_DIVIDE:/ XOR:^";

fn prefixed(prefix: &str, names: &str) -> Vec<Value> {
    names.split(' ').map(|name| format!("{prefix}{name}").into()).collect()
}

#[builtins("_opcode")]
mod functions {
    use super::*;

    /// Whether an instruction has this number.
    #[def("is_valid(opcode)")]
    fn is_valid(opcode: i64) -> bool {
        matches!(opcode, 0..=120 | 128..=211 | 234..=266)
    }

    /// Whether the instruction uses its argument.
    #[def("has_arg(opcode)")]
    fn has_arg(opcode: i64) -> bool {
        matches!(opcode, 44..=120 | 128 | 143..=153 | 155..=195 | 197 | 200 | 209..=211 | 237 | 239 | 241..=245)
            || matches!(opcode, 247..=251 | 253 | 255 | 257..=261 | 263..=266)
    }

    /// Whether the instruction reads a constant.
    #[def("has_const(opcode)")]
    fn has_const(opcode: i64) -> bool {
        matches!(opcode, 82 | 190 | 191)
    }

    /// Whether the instruction uses a name.
    #[def("has_name(opcode)")]
    fn has_name(opcode: i64) -> bool {
        matches!(
            opcode,
            61 | 64 | 65 | 72 | 73 | 80 | 91..=93 | 96 | 110 | 115 | 116 | 179 | 189 | 194 | 195 | 200 | 249
        )
    }

    /// Whether the instruction has a target to jump to.
    #[def("has_jump(opcode)")]
    fn has_jump(opcode: i64) -> bool {
        matches!(opcode, 68 | 70 | 75..=77 | 100..=103 | 106 | 172..=176 | 237 | 248 | 257..=260)
    }

    /// Whether the instruction uses a cell.
    #[def("has_free(opcode)")]
    fn has_free(opcode: i64) -> bool {
        matches!(opcode, 62 | 90 | 97 | 111)
    }

    /// Whether the instruction uses a local variable.
    #[def("has_local(opcode)")]
    fn has_local(opcode: i64) -> bool {
        matches!(opcode, 3 | 63 | 83..=89 | 112..=114 | 261 | 266)
    }

    /// Whether the instruction sets up an exception handler.
    #[def("has_exc(opcode)")]
    fn has_exc(opcode: i64) -> bool {
        matches!(opcode, 263..=265)
    }

    /// The names of the intrinsic functions of one argument.
    #[def("get_intrinsic1_descs()")]
    fn unary_intrinsics() -> Vec<Value> {
        let names = "1_INVALID PRINT IMPORT_STAR STOPITERATION_ERROR ASYNC_GEN_WRAP UNARY_POSITIVE LIST_TO_TUPLE \
            TYPEVAR PARAMSPEC TYPEVARTUPLE SUBSCRIPT_GENERIC TYPEALIAS";
        prefixed("INTRINSIC_", names)
    }

    /// The names of the intrinsic functions of two arguments.
    #[def("get_intrinsic2_descs()")]
    fn binary_intrinsics() -> Vec<Value> {
        let names = "2_INVALID PREP_RERAISE_STAR TYPEVAR_WITH_BOUND TYPEVAR_WITH_CONSTRAINTS SET_FUNCTION_TYPE_PARAMS \
            SET_TYPEPARAM_DEFAULT";
        prefixed("INTRINSIC_", names)
    }

    /// The methods that `LOAD_SPECIAL` can load.
    #[def("get_special_method_names()")]
    fn special_methods() -> Vec<Value> {
        prefixed("", "__enter__ __exit__ __aenter__ __aexit__")
    }

    /// The name and symbol of each operation of `BINARY_OP`.
    #[def("get_nb_ops()")]
    fn operators() -> Vec<Value> {
        let each = || OPERATORS.split(' ').filter_map(|operator| operator.split_once(':'));
        let plain = each().map(|(name, symbol)| (format!("NB_{name}"), symbol).into());
        let in_place = each().map(|(name, symbol)| (format!("NB_INPLACE_{name}"), format!("{symbol}=")).into());
        plain.chain(in_place).chain([("NB_SUBSCR", "[]").into()]).collect()
    }

    /// None, as in any build that gathers no statistics.
    #[def("get_specialization_stats()")]
    fn statistics() {}

    /// Always fails: there are no executors.
    #[def("get_executor(code, offset)")]
    fn executor(_: &Value, _: &Value) -> PyResult {
        fail!(RuntimeError, "Executors not available in this build")
    }

    /// Always fails: there is no stack machine.
    #[def("stack_effect(opcode, oparg=None, /, *, jump=None)")]
    fn stack_effect(_: &Value, _: &Value, _: &Value) -> PyResult {
        fail!(NotImplementedError, "stack_effect() is not available: a compiled program has no CPython bytecode")
    }
}
