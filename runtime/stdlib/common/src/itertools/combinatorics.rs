//! `product`, `permutations` and the combinations. Each counts through lists of indices in lexicographic order.

use std::cell::RefCell;

use ophid_runtime::memory::try_vec;
use ophid_runtime::prelude::*;
use ophid_runtime::types::{int, tuple};

use super::define;

pub static PRODUCT: TypeDef = define::<Choices>("itertools.product", &[product::MEMBERS])
    .doc("Every tuple of one item from each iterable, as nested loops would give them.");
pub static PERMUTATIONS: TypeDef = define::<Choices>("itertools.permutations", &[permutations::MEMBERS])
    .doc("Every arrangement of r of the items, by default of all.");
pub static COMBINATIONS: TypeDef = define::<Choices>("itertools.combinations", &[combinations::MEMBERS])
    .doc("Every choice of r of the items, in their order.");
pub static WITH_REPLACEMENT: TypeDef =
    define::<Choices>("itertools.combinations_with_replacement", &[with_replacement::MEMBERS])
        .doc("Every choice of r of the items, in their order, where an item may be chosen again.");

/// Moves to the next indices for a row of this width, and gives the first place that changed. `None` at the end.
type Advance = fn(&mut [usize], usize, &[Obj<Tuple>]) -> Option<usize>;

#[derive(Trace, Payload)]
#[payload(PRODUCT)]
struct Choices {
    /// One for each place of a product. Otherwise a single one, for all places.
    pools: Vec<Obj<Tuple>>,
    width: usize,
    #[untraced]
    advance: Advance,
    state: RefCell<State>,
}

#[derive(Default, Trace)]
struct State {
    indices: Vec<usize>,
    /// The latest result. The pools hold its items too, so replacing one runs no Python code.
    row: Vec<Value>,
    /// The first place at which the next result differs from the row. `None` at the end.
    stale_from: Option<usize>,
}

impl Choices {
    /// Without first indices, there are no results.
    fn create(
        class: &Obj<Class>,
        pools: Vec<Obj<Tuple>>,
        width: usize,
        first: Option<Vec<usize>>,
        advance: Advance,
    ) -> PyResult {
        let state = match first {
            Some(indices) => State { indices, row: try_vec(width)?, stale_from: Some(0) },
            None => State::default(),
        };
        Ok(Obj::with_class(class, Choices { pools, width, advance, state: RefCell::new(state) })?.into())
    }
}

impl Iterate for Choices {
    fn next(this: &Obj<Self>) -> PyResult<Option<Value>> {
        let State { indices, row, stale_from } = &mut *this.state.borrow_mut();
        let Some(start) = *stale_from else { return Ok(None) };
        let item = |place: usize| this.pools[place.min(this.pools.len() - 1)][indices[place]].clone();
        row.truncate(start);
        row.extend((start..this.width).map(item));
        *stale_from = (this.advance)(indices, this.width, &this.pools);
        Ok(Some(Tuple::from_slice(row).into()))
    }
}

fn zeros(count: usize) -> PyResult<Vec<usize>> {
    let mut zeros = try_vec(count)?;
    zeros.resize(count, 0);
    Ok(zeros)
}

fn checked_width(width: i64) -> PyResult<usize> {
    width.try_into().map_err(|_| error!(ValueError, "r must be non-negative"))
}

#[builtins("itertools.product")]
mod product {
    use super::*;

    fn advance(indices: &mut [usize], width: usize, pools: &[Obj<Tuple>]) -> Option<usize> {
        let place = (0..width).rfind(|place| indices[*place] + 1 < pools[*place].len())?;
        indices[place] += 1;
        indices[place + 1..].fill(0);
        Some(place)
    }

    #[def("__new__(cls, /, *iterables, repeat=1)")]
    fn new(class: &Obj<Class>, iterables: &[Value], repeat: i64) -> PyResult {
        let Ok(repeat) = usize::try_from(repeat) else { fail!(ValueError, "repeat argument cannot be negative") };
        let width = iterables.len().saturating_mul(repeat);
        if width > isize::MAX as usize / size_of::<usize>() {
            fail!(OverflowError, "repeat argument too large");
        }
        let mut pools = try_vec(width)?;
        for place in 0..width {
            pools.push(match iterables.get(place) {
                Some(iterable) => tuple::from_iterable(iterable)?,
                None => Obj::clone(&pools[place - iterables.len()]),
            });
        }
        let first = pools.iter().all(|pool| !pool.is_empty()).then(|| zeros(width)).transpose()?;
        Choices::create(class, pools, width, first, advance)
    }
}

#[builtins("itertools.permutations")]
mod permutations {
    use super::*;

    /// The indices that the row leaves out follow it in ascending order.
    fn advance(indices: &mut [usize], width: usize, _: &[Obj<Tuple>]) -> Option<usize> {
        for place in (0..width).rev() {
            let larger = place + 1 + indices[place + 1..].partition_point(|index| *index < indices[place]);
            if larger < indices.len() {
                indices.swap(place, larger);
                return Some(place);
            }
            indices[place..].rotate_left(1);
        }
        None
    }

    #[def("__new__(cls, iterable, r=None)")]
    fn new(class: &Obj<Class>, iterable: &Value, width: Option<&Value>) -> PyResult {
        let pool = tuple::from_iterable(iterable)?;
        let width = match width {
            None => pool.len(),
            Some(width) if width.is_instance(&int::INT) => checked_width(ops::to_i64(width)?)?,
            Some(_) => fail!(TypeError, "Expected int as r"),
        };
        let first = (width <= pool.len()).then(|| (0..pool.len()).collect());
        Choices::create(class, vec![pool], width, first, advance)
    }
}

#[builtins("itertools.combinations")]
mod combinations {
    use super::*;

    fn advance(indices: &mut [usize], width: usize, pools: &[Obj<Tuple>]) -> Option<usize> {
        let place = (0..width).rfind(|place| indices[*place] < pools[0].len() - width + place)?;
        let following = indices[place] + 1..;
        indices[place..].iter_mut().zip(following).for_each(|(index, next)| *index = next);
        Some(place)
    }

    #[def("__new__(cls, iterable, r)")]
    fn new(class: &Obj<Class>, iterable: &Value, width: i64) -> PyResult {
        let (pool, width) = (tuple::from_iterable(iterable)?, checked_width(width)?);
        let first = (width <= pool.len()).then(|| (0..width).collect());
        Choices::create(class, vec![pool], width, first, advance)
    }
}

#[builtins("itertools.combinations_with_replacement")]
mod with_replacement {
    use super::*;

    fn advance(indices: &mut [usize], _: usize, pools: &[Obj<Tuple>]) -> Option<usize> {
        let place = indices.iter().rposition(|index| index + 1 < pools[0].len())?;
        let next = indices[place] + 1;
        indices[place..].fill(next);
        Some(place)
    }

    #[def("__new__(cls, iterable, r)")]
    fn new(class: &Obj<Class>, iterable: &Value, width: i64) -> PyResult {
        let (pool, width) = (tuple::from_iterable(iterable)?, checked_width(width)?);
        let first = (width == 0 || !pool.is_empty()).then(|| zeros(width)).transpose()?;
        Choices::create(class, vec![pool], width, first, advance)
    }
}
