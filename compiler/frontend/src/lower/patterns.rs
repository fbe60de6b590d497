//! Turns a pattern into tests. Its names are bound only once all of them have passed.

use ruff_python_ast::{self as ast, Pattern, Singleton};
use ruff_text_size::Ranged;

use super::variables::MAX_BEFORE_STAR;
use super::{At, Lowerer};
use crate::diagnostic::{Diagnostic, Result};
use crate::hir::{BinaryOp, CompareOp, Constant, DictItem, Expr, ExprKind, Intrinsic, LocalId, Stmt, StmtKind, Target};

pub(super) struct Matcher<'a, 'm> {
    lowerer: &'m mut Lowerer<'a>,
    /// The temporaries of the statement, of which this case has taken `taken`.
    parts: &'m mut Vec<LocalId>,
    taken: usize,
    tests: Vec<Expr>,
    /// Each name, and the temporary that holds its value.
    captures: Vec<(&'a ast::Identifier, LocalId)>,
}

impl<'a, 'm> Matcher<'a, 'm> {
    pub fn new(lowerer: &'m mut Lowerer<'a>, parts: &'m mut Vec<LocalId>) -> Self {
        Self { lowerer, parts, taken: 0, tests: Vec::new(), captures: Vec::new() }
    }

    /// The tests, and the statements that bind the names.
    pub fn case(mut self, pattern: &'a Pattern, subject: LocalId) -> Result<(Vec<Expr>, Vec<Stmt>)> {
        let at = self.lowerer.at(pattern);
        self.pattern(pattern, subject)?;
        let bindings = self.captures.iter().map(|&(name, held)| at.assign(self.lowerer.variable(name), at.load(held)));
        Ok((self.tests, bindings.collect()))
    }

    fn part(&mut self) -> LocalId {
        if self.taken == self.parts.len() {
            self.parts.push(self.lowerer.temporary("part"));
        }
        self.taken += 1;
        self.parts[self.taken - 1]
    }

    /// Runs statements between two tests.
    fn then(&mut self, at: At, body: Vec<Stmt>) {
        self.tests.push(at.block(body, at.bool(true)));
    }

    fn capture(&mut self, name: Option<&'a ast::Identifier>, held: LocalId) -> Result<()> {
        let Some(name) = name else { return Ok(()) };
        if self.captures.iter().any(|(other, _)| other.id == name.id) {
            return Err(Diagnostic::syntax(format!("multiple assignments to name '{name}' in pattern"), name));
        }
        self.captures.push((name, held));
        Ok(())
    }

    fn pattern(&mut self, pattern: &'a Pattern, subject: LocalId) -> Result<()> {
        let at = self.lowerer.at(pattern);
        match pattern {
            Pattern::MatchValue(node) => {
                let value = self.value(&node.value, "patterns may only match literals and attribute lookups")?;
                self.tests.push(at.compare(at.load(subject), CompareOp::Eq, value));
            }
            Pattern::MatchSingleton(node) => {
                let value =
                    if node.value == Singleton::None { at.none() } else { at.bool(node.value == Singleton::True) };
                self.tests.push(at.compare(at.load(subject), CompareOp::Is, value));
            }
            Pattern::MatchAs(node) => {
                node.pattern.iter().try_for_each(|inner| self.pattern(inner, subject))?;
                self.capture(node.name.as_ref(), subject)?;
            }
            Pattern::MatchStar(node) => self.capture(node.name.as_ref(), subject)?,
            Pattern::MatchOr(node) => self.alternatives(node, subject, at)?,
            Pattern::MatchSequence(node) => self.sequence(node, subject, at)?,
            Pattern::MatchMapping(node) => self.mapping(node, subject, at)?,
            Pattern::MatchClass(node) => self.class(node, subject, at)?,
        }
        Ok(())
    }

    fn value(&mut self, node: &'a ast::Expr, refusal: &str) -> Result<Expr> {
        if node.is_f_string_expr() || node.is_t_string_expr() {
            return Err(Diagnostic::syntax(refusal, node));
        }
        self.lowerer.expr(node)
    }

    /// Every alternative leaves its captures in the same temporaries.
    fn alternatives(&mut self, node: &'a ast::PatternMatchOr, subject: LocalId, at: At) -> Result<()> {
        let before = (std::mem::take(&mut self.tests), std::mem::take(&mut self.captures));
        let mut shared = Vec::new();
        let mut alternatives = Vec::new();
        for (index, pattern) in node.patterns.iter().enumerate() {
            if index + 1 < node.patterns.len() {
                refuse_irrefutable(pattern)?;
            }
            self.pattern(pattern, subject)?;
            let captures = std::mem::take(&mut self.captures);
            if index == 0 {
                shared = captures.iter().map(|&(name, _)| (name, self.part())).collect();
            }
            let copy = |&(name, to): &(&ast::Identifier, LocalId)| {
                captures.iter().find(|(other, _)| other.id == name.id).map(|&(_, from)| at.assign(to, at.load(from)))
            };
            match shared.iter().map(copy).collect::<Option<Vec<_>>>().filter(|copies| copies.len() == captures.len()) {
                None => return Err(Diagnostic::syntax("alternative patterns bind different names", node)),
                Some(copies) if copies.is_empty() => {}
                Some(copies) => self.then(at, copies),
            }
            alternatives.push(at.all(std::mem::take(&mut self.tests)));
        }
        (self.tests, self.captures) = before;
        self.tests.push(at.expr(ExprKind::Or(alternatives)));
        shared.into_iter().try_for_each(|(name, held)| self.capture(Some(name), held))
    }

    fn sequence(&mut self, node: &'a ast::PatternMatchSequence, subject: LocalId, at: At) -> Result<()> {
        let patterns = &node.patterns;
        if patterns.iter().filter(|pattern| pattern.is_match_star()).count() > 1 {
            return Err(Diagnostic::syntax("multiple starred names in sequence pattern", node));
        }
        let star = patterns.iter().position(Pattern::is_match_star);
        if star.is_some_and(|star| star > MAX_BEFORE_STAR && !is_wildcard(&patterns[star])) {
            return Err(Diagnostic::syntax("too many expressions in star-unpacking sequence pattern", node));
        }
        let length = at.int(patterns.len() - usize::from(star.is_some()));
        self.tests.push(at.intrinsic(Intrinsic::MatchSequence, [at.load(subject), length, at.bool(star.is_some())]));
        let Some(star) = star.filter(|&star| is_wildcard(&patterns[star])) else {
            return self.unpack(patterns.iter().collect(), star, at.load(subject), at);
        };
        // `*_` is skipped by indexing, so that a long sequence is not copied.
        for (index, pattern) in patterns.iter().enumerate().filter(|(_, pattern)| !is_wildcard(pattern)) {
            let key = if index < star {
                at.int(index)
            } else {
                let (left, right) = (at.intrinsic(Intrinsic::Len, [at.load(subject)]), at.int(patterns.len() - index));
                at.expr(ExprKind::Binary { left: left.into(), op: BinaryOp::Sub, right: right.into() })
            };
            let part = self.part();
            let item = at.expr(ExprKind::Item { object: at.load(subject).into(), key: key.into() });
            self.then(at, vec![at.assign(part, item)]);
            self.pattern(pattern, part)?;
        }
        Ok(())
    }

    /// Matches each item of `values` against its pattern.
    fn unpack(&mut self, patterns: Vec<&'a Pattern>, star: Option<usize>, values: Expr, at: At) -> Result<()> {
        if patterns.iter().all(|pattern| is_wildcard(pattern)) {
            return Ok(());
        }
        let parts: Vec<_> = patterns.iter().map(|_| self.part()).collect();
        self.then(at, vec![at.unpack(&parts, star, values)]);
        patterns.into_iter().zip(parts).try_for_each(|(pattern, part)| self.pattern(pattern, part))
    }

    /// `lookup` gives `None`, or a tuple with an item for each pattern.
    fn look_up(&mut self, lookup: Expr, patterns: Vec<&'a Pattern>, at: At) -> Result<()> {
        if patterns.iter().all(|pattern| is_wildcard(pattern)) {
            self.tests.push(at.compare(lookup, CompareOp::IsNot, at.none()));
            return Ok(());
        }
        let values = self.part();
        let held = at.expr(ExprKind::Assign { variable: values.into(), value: lookup.into() });
        self.tests.push(at.compare(held, CompareOp::IsNot, at.none()));
        self.unpack(patterns, None, at.take(values), at)
    }

    fn mapping(&mut self, node: &'a ast::PatternMatchMapping, subject: LocalId, at: At) -> Result<()> {
        let refusal = "mapping pattern keys may only match literals and attribute lookups";
        let keys: Vec<_> = node.keys.iter().map(|key| self.value(key, refusal)).collect::<Result<_>>()?;
        refuse_duplicate_keys(&keys, node)?;
        self.tests.push(at.intrinsic(Intrinsic::MatchMapping, [at.load(subject), at.int(keys.len())]));
        let mut keys = at.tuple(keys);
        if node.rest.is_some() && !matches!(keys.kind, ExprKind::Constant(_)) {
            let held = self.part();
            self.then(at, vec![at.assign(held, keys)]);
            keys = at.load(held);
        }
        if !node.keys.is_empty() {
            let lookup = at.intrinsic(Intrinsic::MatchKeys, [at.load(subject), keys.clone()]);
            self.look_up(lookup, node.patterns.iter().collect(), at)?;
        }
        let Some(name) = &node.rest else { return Ok(()) };
        let (rest, key) = (self.part(), self.part());
        let copy = at.expr(ExprKind::Dict(vec![DictItem::DoubleStar(at.load(subject))]));
        let body = vec![at.stmt(StmtKind::Delete(Target::Item { object: at.load(rest), key: at.load(key), at: at.0 }))];
        let remove = StmtKind::For { target: Target::Variable(key.into()), iterable: keys, body, orelse: Vec::new() };
        self.then(at, vec![at.assign(rest, copy), at.stmt(remove)]);
        self.capture(Some(name), rest)
    }

    fn class(&mut self, node: &'a ast::PatternMatchClass, subject: LocalId, at: At) -> Result<()> {
        let ast::PatternArguments { patterns, keywords, .. } = &node.arguments;
        for (index, keyword) in keywords.iter().enumerate() {
            if keywords[..index].iter().any(|earlier| earlier.attr.id == keyword.attr.id) {
                let message = format!("attribute name repeated in class pattern: {}", keyword.attr);
                return Err(Diagnostic::syntax(message, &keyword.pattern));
            }
        }
        let names = at.tuple(keywords.iter().map(|keyword| at.str(&keyword.attr)));
        let operands = [at.load(subject), self.lowerer.expr(&node.cls)?, at.int(patterns.len()), names];
        let patterns = patterns.iter().chain(keywords.iter().map(|keyword| &keyword.pattern)).collect();
        self.look_up(at.intrinsic(Intrinsic::MatchClass, operands), patterns, at)
    }
}

fn is_wildcard(pattern: &Pattern) -> bool {
    match pattern {
        Pattern::MatchAs(node) => node.pattern.is_none() && node.name.is_none(),
        Pattern::MatchStar(node) => node.name.is_none(),
        _ => false,
    }
}

/// For a pattern that has others after it.
pub(super) fn refuse_irrefutable(pattern: &Pattern) -> Result<()> {
    match pattern {
        Pattern::MatchOr(node) => node.patterns.iter().try_for_each(refuse_irrefutable),
        Pattern::MatchAs(ast::PatternMatchAs { pattern: Some(inner), .. }) => refuse_irrefutable(inner),
        Pattern::MatchAs(node) => {
            let what = node.name.as_ref().map_or("wildcard".to_owned(), |name| format!("name capture '{name}'"));
            Err(Diagnostic::syntax(format!("{what} makes remaining patterns unreachable"), node))
        }
        _ => Ok(()),
    }
}

/// Finds equal literals. The rarer ones, such as `1` and `1+0j`, are found when the pattern is tried.
fn refuse_duplicate_keys(keys: &[Expr], node: impl Ranged) -> Result<()> {
    let mut seen = rustc_hash::FxHashSet::default();
    for key in keys {
        let ExprKind::Constant(constant) = &key.kind else { continue };
        let canonical = match *constant {
            Constant::Bool(value) => u8::from(value).to_string(),
            Constant::Float(0.0) | Constant::Imaginary(0.0) => "0".to_owned(),
            Constant::Float(value) if value.fract() == 0.0 => format!("{value:.0}"),
            _ => constant.to_string(),
        };
        if !seen.insert(canonical) {
            return Err(Diagnostic::syntax(format!("mapping pattern checks duplicate key ({constant})"), node));
        }
    }
    Ok(())
}
