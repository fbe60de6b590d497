//! What `functools.lru_cache` wraps a function in.

use std::cell::Cell;

use ophid_runtime::exec::stack;
use ophid_runtime::memory::ArgBuffer;
use ophid_runtime::prelude::*;
use ophid_runtime::types::int::IntRef;
use ophid_runtime::types::object::Object;

pub static CACHE: TypeDef = TypeDef::of::<Cache>("functools._lru_cache_wrapper")
    .doc("A function that remembers its most recently used results.")
    .members(&[methods::MEMBERS, super::binds_as_method::MEMBERS])
    .has_dict()
    .has_weakrefs();

#[derive(Trace, Payload)]
#[payload(CACHE)]
struct Cache {
    function: Value,
    /// With a limit, the least recently used comes first.
    results: Obj<Dict>,
    limit: Option<usize>,
    is_typed: bool,
    info_type: Value,
    hits: Cell<u64>,
    misses: Cell<u64>,
}

impl Cache {
    #[inline]
    fn key(&self, positional: &[Value], keywords: Keywords) -> Value {
        static SEPARATOR: Lazy<Value> = Lazy::new();
        match positional {
            _ if self.is_typed || !keywords.is_empty() => {}
            [only] if IntRef::exact(only).is_some() || only.exact::<Str>().is_some() => return only.clone(),
            _ => return Tuple::from_slice(positional).into(),
        }
        let mut parts = positional.to_vec();
        parts.extend((!keywords.is_empty()).then(|| SEPARATOR.get(|| Value::new(Object)).clone()));
        parts.extend(keywords.iter().flat_map(|(name, value)| [name.to_value(), value.clone()]));
        if self.is_typed {
            let values = positional.iter().chain(keywords.iter().map(|(_, value)| value));
            parts.extend(values.map(|value| value.class().into()));
        }
        Tuple::from_vec(parts).into()
    }

    fn miss(&self, positional: &[Value], keywords: Keywords) -> PyResult {
        self.misses.set(self.misses.get() + 1);
        stack::check(" while calling a Python object")?;
        if keywords.is_empty() {
            return ops::call_args(&self.function, Args::new(positional));
        }
        ArgBuffer::from_parts(positional, keywords).pass(|args| ops::call_args(&self.function, args))
    }
}

#[builtins("lru_cache")]
mod methods {
    use super::*;

    #[def("__new__(cls, user_function, maxsize, typed, cache_info_type)")]
    fn new(class: &Obj<Class>, function: &Value, limit: Option<&Value>, is_typed: bool, info: &Value) -> PyResult {
        if !ops::is_callable(function) {
            fail!(TypeError, "the first argument must be callable");
        } else if limit.is_some_and(|limit| limit.special(Special::Index).is_none()) {
            fail!(TypeError, "maxsize should be integer or None");
        }
        let limit = limit.map(|limit| ops::to_index(limit, Some(&exc::OverflowError))).transpose()?;
        let cache = Cache {
            function: function.clone(),
            results: Dict::new(),
            limit: limit.map(|limit| limit.max(0) as usize),
            is_typed,
            info_type: info.clone(),
            hits: Cell::new(0),
            misses: Cell::new(0),
        };
        Obj::with_class(class, cache).map(Value::from)
    }

    #[def("__call__(self, /, *args, **kwargs)")]
    fn call(this: &Obj<Cache>, positional: &[Value], keywords: Keywords) -> PyResult {
        if this.limit == Some(0) {
            return this.miss(positional, keywords);
        }
        let (key, results) = (this.key(positional, keywords), &this.results);
        let hash = ops::hash(&key)?;
        let known =
            if this.limit.is_some() { results.move_key(&key, hash, true) } else { results.get_hashed(&key, hash) };
        if let Some(result) = known? {
            this.hits.set(this.hits.get() + 1);
            return Ok(result);
        }
        let result = this.miss(positional, keywords)?;
        results.insert_hashed(&key, hash, result.clone())?;
        if this.limit.is_some_and(|limit| results.len() > limit) {
            results.pop_first();
        }
        Ok(result)
    }

    /// The hits, the misses, the limit and the number of results.
    #[def("cache_info(self, /)")]
    fn info(this: &Obj<Cache>) -> PyResult {
        let info = [this.hits.get().into(), this.misses.get().into(), this.limit.into(), this.results.len().into()];
        ops::call_args(&this.info_type, Args::new(&info))
    }

    /// Forgets the results and the counts.
    #[def("cache_clear(self, /)")]
    fn clear(this: &Obj<Cache>) {
        this.hits.set(0);
        this.misses.set(0);
        this.results.clear();
    }

    #[def("__reduce__(self, /)")]
    fn reduce(this: &Value) -> PyResult {
        ops::get_attr(this, name!("__qualname__"))
    }

    #[def("__copy__(self, /)")]
    fn copy(this: &Value) -> Value {
        this.clone()
    }

    #[def("__deepcopy__(self, memo, /)")]
    fn deep_copy(this: &Value, _: &Value) -> Value {
        this.clone()
    }
}
