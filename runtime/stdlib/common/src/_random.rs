//! `_random`: the Mersenne Twister, MT19937.

use std::cell::RefCell;

use ophid_runtime::memory::try_vec;
use ophid_runtime::modules::NativeModule;
use ophid_runtime::prelude::*;
use ophid_runtime::types::int::{BigInt, IntRef};
use ophid_runtime::types::iterators::refuse_keywords;

pub static MODULE: NativeModule = NativeModule {
    name: "_random",
    doc: "The generator behind the random module.",
    functions: &[],
    types: &[&RANDOM],
    init: |_| Ok(()),
};

static RANDOM: TypeDef = TypeDef::of::<Random>("_random.Random")
    .doc("A generator of pseudo-random numbers.")
    .members(&[methods::MEMBERS])
    .subclassable();

const WORDS: usize = 624;
/// How far ahead lies the word that the recurrence mixes in.
const LAG: usize = 397;

struct Twister {
    words: [u32; WORDS],
    used: usize,
}

impl Twister {
    /// The authors' seeding from an array, which must not be empty.
    fn from_key(key: &[u32]) -> Twister {
        let spread = |word: u32, factor: u32| (word ^ word >> 30).wrapping_mul(factor);
        let mut words = [19_650_218; WORDS];
        for index in 1..WORDS {
            words[index] = spread(words[index - 1], 1_812_433_253).wrapping_add(index as u32);
        }
        let keyed_steps = WORDS.max(key.len());
        let mut previous = words[0];
        for (step, index) in (1..WORDS).cycle().take(keyed_steps + WORDS - 1).enumerate() {
            let (factor, addend) = if step < keyed_steps {
                (1_664_525, key[step % key.len()].wrapping_add((step % key.len()) as u32))
            } else {
                (1_566_083_941, (index as u32).wrapping_neg())
            };
            previous = (words[index] ^ spread(previous, factor)).wrapping_add(addend);
            words[index] = previous;
        }
        words[0] = 1 << 31;
        Twister { words, used: WORDS }
    }

    #[inline(never)]
    fn refill(&mut self) {
        let mut twist = |index: usize, next: usize, ahead: usize| {
            let joined = self.words[index] & 1 << 31 | self.words[next] & !(1 << 31);
            self.words[index] = self.words[ahead] ^ joined >> 1 ^ (joined & 1).wrapping_neg() & 0x9908_B0DF;
        };
        (0..WORDS - LAG).for_each(|index| twist(index, index + 1, index + LAG));
        (WORDS - LAG..WORDS - 1).for_each(|index| twist(index, index + 1, index + LAG - WORDS));
        twist(WORDS - 1, 0, LAG - 1);
        self.used = 0;
    }

    /// From 1 to 32 of them.
    #[inline]
    fn bits(&mut self, count: u64) -> u32 {
        if self.used >= WORDS {
            self.refill();
        }
        let mut word = self.words[self.used];
        self.used += 1;
        word ^= word >> 11;
        word ^= word << 7 & 0x9D2C_5680;
        word ^= word << 15 & 0xEFC6_0000;
        (word ^ word >> 18) >> (32 - count)
    }
}

#[derive(Trace, Payload)]
#[payload(RANDOM)]
struct Random {
    #[untraced]
    twister: Box<RefCell<Twister>>,
}

fn key_of(seed: &Value) -> PyResult<Vec<u32>> {
    if seed.is_none() {
        let mut bytes = [0; 256];
        crate::os::process::fill_randomly(&mut bytes).map_err(ophid_runtime::os::failure)?;
        return Ok(bytes.as_chunks().0.iter().copied().map(u32::from_ne_bytes).collect());
    }
    let mut key = match IntRef::of(seed) {
        Some(int) => int.to_big().magnitude().to_u32_digits(),
        None => BigInt::from(ops::hash(seed)? as u64).magnitude().to_u32_digits(),
    };
    key.resize(key.len().max(1), 0);
    Ok(key)
}

#[builtins("Random")]
mod methods {
    use super::*;

    #[def("__new__(cls, *args, **kwargs)")]
    fn new(class: &Obj<Class>, _: &[Value], _: Keywords) -> PyResult<Obj<Random>> {
        Obj::with_class(class, Random { twister: Box::new(RefCell::new(Twister { words: [0; WORDS], used: 0 })) })
    }

    #[def("__init__(self, /, *args, **kwargs)")]
    fn init(this: &Obj<Random>, args: &[Value], keywords: Keywords) -> PyResult<()> {
        refuse_keywords(keywords, &this.as_value().class(), &RANDOM, Special::Init)?;
        if args.len() > 1 {
            fail!(TypeError, "Random() requires 0 or 1 argument");
        }
        seed(this, args.first().unwrap_or(Value::none_ref()))
    }

    /// Start again from an integer, from another object's hash, or for None from the system's randomness.
    #[def("seed(self, n=None, /)")]
    fn seed(this: &Obj<Random>, seed: &Value) -> PyResult<()> {
        this.twister.replace(Twister::from_key(&key_of(seed)?));
        Ok(())
    }

    /// A float that is at least 0 and less than 1.
    #[def("random(self, /)")]
    fn random(this: &Obj<Random>) -> f64 {
        let mut twister = this.twister.borrow_mut();
        (i64::from(twister.bits(27)) << 26 | i64::from(twister.bits(26))) as f64 / (1u64 << 53) as f64
    }

    /// An integer of k random bits.
    #[def("getrandbits(self, k, /)")]
    fn random_bits(this: &Obj<Random>, count: &Value) -> PyResult {
        let count = ops::index(count)?;
        let count = match IntRef::known(&count) {
            count if count.is_negative() => fail!(ValueError, "Cannot convert negative int"),
            count => count.to_u64().ok_or_else(|| error!(OverflowError, "Python int too large for C uint64_t"))?,
        };
        let bits = |count| this.twister.borrow_mut().bits(count);
        Ok(match count {
            0 => 0.into(),
            1..=32 => bits(count).into(),
            33..=64 => (u64::from(bits(32)) | u64::from(bits(count - 32)) << 32).into(),
            _ => {
                let mut bytes = try_vec(count.div_ceil(32) as usize * 4 + 1)?;
                bytes.extend((0..count).step_by(32).flat_map(|done| bits((count - done).min(32)).to_le_bytes()));
                bytes.push(0);
                BigInt::from_signed_bytes_le(&bytes).into()
            }
        })
    }

    /// The state, as a tuple of integers.
    #[def("getstate(self, /)")]
    fn state(this: &Obj<Random>) -> Obj<Tuple> {
        let twister = this.twister.borrow();
        Tuple::from_vec(twister.words.into_iter().map(Value::from).chain([twister.used.into()]).collect())
    }

    /// Return to a state that getstate gave.
    #[def("setstate(self, state, /)")]
    fn set_state(this: &Obj<Random>, state: &Value) -> PyResult<()> {
        let Some(state) = state.downcast::<Tuple>() else { fail!(TypeError, "state vector must be a tuple") };
        if state.len() != WORDS + 1 {
            fail!(ValueError, "state vector is the wrong size");
        }
        let mut words = [0; WORDS];
        for (word, given) in words.iter_mut().zip(state.iter()) {
            *word = match IntRef::of(given) {
                None => fail!(TypeError, "an integer is required"),
                Some(int) if int.is_negative() => fail!(OverflowError, "can't convert negative value to unsigned int"),
                Some(int) => match int.to_u64() {
                    Some(int) => int as u32,
                    None => fail!(OverflowError, "Python int too large to convert to C unsigned long"),
                },
            };
        }
        let Ok(used @ ..=WORDS) = usize::try_from(ops::to_i64(&state[WORDS])?) else {
            fail!(ValueError, "invalid state")
        };
        this.twister.replace(Twister { words, used });
        Ok(())
    }
}
