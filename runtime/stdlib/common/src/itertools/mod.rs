//! `itertools`

mod combinatorics;
mod endless;
mod grouping;
mod joining;
mod selecting;
mod tee;

use ophid_runtime::call::Member;
use ophid_runtime::modules::NativeModule;
use ophid_runtime::prelude::*;

pub static MODULE: NativeModule = NativeModule {
    name: "itertools",
    doc: "Building blocks for iterators.",
    functions: &[tee::functions::MEMBERS],
    types: &[
        &joining::ACCUMULATE,
        &grouping::BATCHED,
        &joining::CHAIN,
        &combinatorics::COMBINATIONS,
        &combinatorics::WITH_REPLACEMENT,
        &selecting::COMPRESS,
        &endless::COUNT,
        &endless::CYCLE,
        &selecting::DROP_WHILE,
        &selecting::FILTER_FALSE,
        &grouping::GROUP_BY,
        &grouping::GROUPER,
        &selecting::SLICE,
        &grouping::PAIRWISE,
        &combinatorics::PERMUTATIONS,
        &combinatorics::PRODUCT,
        &endless::REPEAT,
        &joining::STARMAP,
        &selecting::TAKE_WHILE,
        &tee::TEE,
        &joining::ZIP_LONGEST,
    ],
    init: |_| Ok(()),
};

const fn define<T: Iterate>(name: &'static str, members: &'static [&'static [Member]]) -> TypeDef {
    TypeDef::of::<T>(name).members(members).iterator::<T>().subclassable()
}

/// An iterator that is let go of once it has ended or failed.
#[derive(Trace)]
struct Source(Slot<Option<Value>>);

impl Source {
    fn new(iterable: &Value) -> PyResult<Source> {
        Ok(Source(Slot::new(Some(ops::iter(iterable)?))))
    }

    fn next(&self) -> PyResult<Option<Value>> {
        self.step::<ops::Silently>()
    }

    fn step<E: ops::End>(&self) -> PyResult<Option<Value>> {
        let item = self.0.get().map_or(Ok(None), |iterator| E::next(&iterator));
        if !matches!(item, Ok(Some(_))) {
            self.close();
        }
        item
    }

    fn is_open(&self) -> bool {
        self.0.is_some()
    }

    fn close(&self) {
        self.0.set(None);
    }
}
