//! Everything that is `unsafe`.
//!
//! A program that uses `ctypes` vouches for the addresses and prototypes that it gives, as a C program does. Nothing
//! can check them, so the functions here are as sound as that promise.
#![allow(unsafe_code)]

pub mod closure;
pub mod errno;
pub mod interface;
pub mod library;
pub mod memory;
pub mod objects;
