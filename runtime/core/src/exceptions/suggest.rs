//! "Did you mean": the known name nearest to a misspelt one.

/// Changing only the case of a letter costs half as much.
const EDIT: usize = 2;
const LONGEST: usize = 40;
const MOST_CANDIDATES: usize = 750;

/// The first of the nearest candidates, unless over a third of the characters would have to change.
pub fn closest_name<'a>(wrong: &str, candidates: &'a [String]) -> Option<&'a str> {
    if candidates.len() >= MOST_CANDIDATES {
        return None;
    }
    let others = candidates.iter().filter(|candidate| *candidate != wrong);
    let scored = others.filter_map(|other| Some((distance(wrong.as_bytes(), other.as_bytes())?, other.as_str())));
    let near = scored.filter(|(cost, candidate)| *cost <= (wrong.len() + candidate.len() + 3) * EDIT / 6);
    near.min_by_key(|(cost, _)| *cost).map(|(_, candidate)| candidate)
}

/// `None` if the parts that differ are too long to compare.
fn distance(from: &[u8], to: &[u8]) -> Option<usize> {
    let start = from.iter().zip(to).take_while(|(old, new)| old == new).count();
    let end = from[start..].iter().rev().zip(to[start..].iter().rev()).take_while(|(old, new)| old == new).count();
    let (from, to) = (&from[start..from.len() - end], &to[start..to.len() - end]);
    if from.len().max(to.len()) > LONGEST && !from.is_empty() && !to.is_empty() {
        return None;
    }
    let mut costs: Vec<usize> = (0..=to.len()).map(|length| length * EDIT).collect();
    for old in from {
        let mut diagonal = costs[0];
        costs[0] += EDIT;
        for (index, new) in to.iter().enumerate() {
            let replace = if old == new {
                0
            } else if old.eq_ignore_ascii_case(new) {
                EDIT / 2
            } else {
                EDIT
            };
            let best = (diagonal + replace).min(costs[index].min(costs[index + 1]) + EDIT);
            diagonal = std::mem::replace(&mut costs[index + 1], best);
        }
    }
    Some(costs[to.len()])
}
