//! `_decimal`: the General Decimal Arithmetic specification in `arithmetic`, and the Python types on top of it.

pub mod _decimal;
mod arithmetic;
mod context;
mod convert;
mod current;
mod decimal;
mod format;
mod methods;
mod operators;
mod signal_dict;
mod signals;
mod table;
mod text;
