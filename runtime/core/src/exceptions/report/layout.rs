//! Arranges an exception with its causes, its contexts and the members of its groups.

use super::colors::Colors;
use super::{frames, summary};
use crate::exceptions::group;
use crate::prelude::*;

const WIDEST_GROUP: usize = 15;
const DEEPEST_GROUP: usize = 10;
const CAUSED: &str = "\nThe above exception was the direct cause of the following exception:\n\n";
const INTERRUPTED: &str = "\nDuring handling of the above exception, another exception occurred:\n\n";

/// What `sys.excepthook` prints.
pub fn render(exception: &Obj<Exception>) -> String {
    let mut page = Page { colors: Colors::for_errors(), ..Page::default() };
    page.chain(exception, 0);
    page.text
}

#[derive(Default)]
struct Page {
    text: String,
    colors: Colors,
    /// Held, so that no other exception can take the address of one.
    seen: std::collections::BTreeMap<u64, Obj<Exception>>,
}

impl Page {
    /// `depth` counts the margins of the groups around the text.
    fn write(&mut self, text: &str, depth: usize, margin: char) {
        for line in text.split_inclusive('\n') {
            if depth > 0 {
                self.text += &format!("{}{margin} ", "  ".repeat(depth));
            }
            self.text += line;
        }
    }

    /// The oldest exception comes first. Tells whether any was a group.
    fn chain(&mut self, newest: &Obj<Exception>, depth: usize) -> bool {
        let (mut links, mut next) = (Vec::new(), Some((newest.clone(), "")));
        while let Some((exception, transition)) = next {
            self.seen.insert(exception.as_value().identity(), exception.clone());
            let is_new = |earlier: &Obj<Exception>| !self.seen.contains_key(&earlier.as_value().identity());
            let context =
                exception.context.get().filter(|context| !exception.suppress_context.get() && is_new(context));
            let cause = exception.cause.get().filter(is_new);
            next = cause.map(|cause| (cause, CAUSED)).or(context.map(|context| (context, INTERRUPTED)));
            links.push((exception, transition));
        }
        let mut has_group = false;
        for (exception, transition) in links.iter().rev() {
            match group::members_of(exception) {
                None => self.exception(exception, "Traceback", depth, '|'),
                Some(_) if depth > DEEPEST_GROUP => {
                    self.write(&format!("... (max_group_depth is {DEEPEST_GROUP})\n"), depth, '|');
                }
                Some(members) => {
                    self.exception(
                        exception,
                        "Exception Group Traceback",
                        depth.max(1),
                        if depth == 0 { '+' } else { '|' },
                    );
                    self.members(&members, depth.max(1));
                    has_group = true;
                }
            }
            self.write(transition, depth, '|');
        }
        has_group
    }

    fn exception(&mut self, exception: &Obj<Exception>, title: &str, depth: usize, title_margin: char) {
        let frames = frames::render(exception.traceback.get(), self.colors);
        if !frames.is_empty() {
            self.write(&format!("{title} (most recent call last):\n"), depth, title_margin);
        }
        self.write(&(frames + &summary::render(exception, self.colors)), depth, '|');
    }

    fn members(&mut self, members: &[Obj<Exception>], depth: usize) {
        let (indent, rule) = ("  ".repeat(depth), "-".repeat(16));
        let mut is_closed = false;
        for (member, number) in members.iter().take(WIDEST_GROUP).zip(1..) {
            let corner = if number == 1 { "+-" } else { "  " };
            self.text += &format!("{indent}{corner}+{rule} {number} {rule}\n");
            is_closed = self.chain(member, depth + 1);
        }
        if let more @ 1.. = members.len().saturating_sub(WIDEST_GROUP) {
            self.text += &format!("{indent}  +{rule} ... {rule}\n");
            self.write(&format!("and {more} more exception{}\n", if more == 1 { "" } else { "s" }), depth + 1, '|');
            is_closed = false;
        }
        if !is_closed {
            self.text += &format!("{indent}  +{}\n", "-".repeat(36));
        }
    }
}
