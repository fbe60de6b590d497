//! The offsets that a zone has had, and when each began.

use ophid_runtime::prelude::*;
use ophid_runtime::types::bytes::Bytes;

use super::rule::Rule;
use crate::arguments::Field;
use crate::clock::MICROS;
use crate::delta::Delta;

/// One setting of a zone's clocks.
#[derive(Clone)]
pub struct Period {
    /// The offset from UTC.
    pub seconds: i64,
    pub offset: Obj<Delta>,
    pub saving: Obj<Delta>,
    pub name: Value,
}

impl Period {
    pub fn new(seconds: i64, saving: i64, name: Value) -> Period {
        let [offset, saving] = [seconds, saving].map(|seconds| Obj::new(Delta::of_micros(seconds * MICROS)));
        Period { seconds, offset, saving, name }
    }
}

pub struct History {
    periods: Vec<Period>,
    /// The period before the first transition, and then the one after each.
    sequence: Vec<usize>,
    instants: Vec<i64>,
    /// The local time from which each transition counts, without a fold and with one.
    walls: [Vec<i64>; 2],
    rule: Rule,
    is_fixed: bool,
}

fn column<T>(items: &Value, convert: impl Fn(&Value) -> PyResult<T>) -> PyResult<Vec<T>> {
    ops::to_vec(items)?.iter().map(convert).collect()
}

/// A file tells only whether an offset is summer time. By how much is judged from a standard time next to it.
fn savings(order: &[usize], offsets: &[i64], is_summer: &[bool]) -> Vec<i64> {
    let mut savings = vec![0; offsets.len()];
    for (position, &period) in order.iter().enumerate().skip(1) {
        if is_summer[period] && savings[period] == 0 {
            let next = order.get(position + 1).filter(|_| period + 1 < offsets.len());
            let standard = [&order[position - 1]].into_iter().chain(next).filter(|other| !is_summer[**other]);
            savings[period] = standard.map(|other| offsets[period] - offsets[*other]).find(|it| *it != 0).unwrap_or(0);
        }
    }
    savings
        .iter()
        .zip(is_summer)
        .map(|(&saving, &is_summer)| if is_summer && saving == 0 { 3600 } else { saving })
        .collect()
}

impl History {
    /// From what `zoneinfo._common.load_data` gives.
    pub fn new(data: &Value) -> PyResult<History> {
        let invalid = || {
            ops::repr(data).map_or_else(|raised| raised, |data| error!(ValueError, "Invalid data result type: {data}"))
        };
        let Some([order, instants, offsets, is_summer, names, rule]) =
            data.exact::<Tuple>().map(|data| data.as_slice())
        else {
            return Err(invalid());
        };
        let (order, instants) = (column(order, ops::to_i64)?, column(instants, ops::to_i64)?);
        let offsets = column(offsets, |offset| Field::of(offset).map(i64::from))?;
        let (is_summer, names) = (column(is_summer, ops::truth)?, ops::to_vec(names)?);
        if order.len() != instants.len() || is_summer.len() != offsets.len() || names.len() != offsets.len() {
            return Err(invalid());
        }
        if let Some(index) = order.iter().find(|index| !(0..offsets.len() as i64).contains(index)) {
            fail!(ValueError, "Invalid transition index found while reading TZif: {index}");
        }
        let order: Vec<usize> = order.into_iter().map(|index| index as usize).collect();
        let settings = offsets.iter().zip(savings(&order, &offsets, &is_summer)).zip(names);
        let periods: Vec<_> = settings.map(|((offset, saving), name)| Period::new(*offset, saving, name)).collect();

        let rule = match rule.downcast::<Bytes>().filter(|rule| !rule.as_slice().is_empty()) {
            Some(rule) => Rule::parse(rule)?,
            None => match order.last().map(|last| &periods[*last]).or(periods.last()) {
                Some(last) => Rule { standard: last.clone(), summer: None },
                None => fail!(ValueError, "No time zone information found."),
            },
        };
        let is_fixed = match &periods[..] {
            _ if rule.summer.is_some() => false,
            [only] => {
                let last = &rule.standard;
                only.seconds == last.seconds && *only.saving == *last.saving && ops::equal(&only.name, &last.name)?
            }
            others => others.is_empty(),
        };
        let walls = [i64::max, i64::min].map(|choose| {
            let sides = [&0].into_iter().chain(&order).zip(&order);
            let shifts = sides.map(|(before, after)| choose(offsets[*before], offsets[*after]));
            instants.iter().zip(shifts).map(|(instant, offset)| instant.saturating_add(offset)).collect()
        });
        let first = is_summer.iter().position(|is_summer| !is_summer).unwrap_or(0);
        Ok(History { periods, sequence: [first].into_iter().chain(order).collect(), instants, walls, rule, is_fixed })
    }

    /// The only period, if there is only one.
    pub fn fixed(&self) -> Option<&Period> {
        self.is_fixed.then_some(&self.rule.standard)
    }

    /// The period after so many transitions.
    fn after(&self, transitions: usize) -> &Period {
        &self.periods[self.sequence[transitions]]
    }

    pub fn at_wall(&self, wall: i64, fold: bool, year: i64) -> &Period {
        let walls = &self.walls[usize::from(fold)];
        if walls.last().is_none_or(|last| wall > *last) {
            return self.rule.at_wall(wall, fold, year);
        }
        self.after(walls.partition_point(|start| *start <= wall))
    }

    /// Also whether the clock then shows a time for the second time.
    pub fn at_instant(&self, instant: i64, year: i64) -> (&Period, bool) {
        let (passed, (period, fold)) = if self.instants.last().is_none_or(|last| instant > *last) {
            (self.instants.len(), self.rule.at_instant(instant, year))
        } else {
            let passed = self.instants.partition_point(|start| *start <= instant);
            (passed, (self.after(passed), false))
        };
        let repeats =
            |last: usize| self.after(last).seconds - period.seconds > instant.saturating_sub(self.instants[last]);
        (period, fold || passed.checked_sub(1).is_some_and(repeats))
    }
}
