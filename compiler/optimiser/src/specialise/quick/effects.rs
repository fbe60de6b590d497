//! What each operation of the quick path reads and writes. One that is not listed here may read and write anything.

use super::functions::QuickFunction;
use super::node::{Form, Head, Node};

/// An alias class: a store to one cannot change what a read of another gives.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Place<'a> {
    /// The attribute of this name, of any instance. One that is new hides that of the class.
    Field(&'a str),
    /// The items and the length of any container.
    Items,
    /// Where a list keeps its items.
    ListStorage,
    /// The variables of any module, which are also the items of a dict.
    Globals,
    /// A buffer that another process may write at any time.
    SharedMemory,
    Anything,
}

#[derive(Clone, Default)]
pub struct Effects<'a> {
    reads: Vec<Place<'a>>,
    writes: Vec<Place<'a>>,
}

/// These look only at what never changes on the quick path: variables, cells, classes and immutable objects.
const HARMLESS: &str = "assigned build code_point content count_at float has_operator has_special if_implemented \
    implemented int int_at is_container is_def is_instance_of is_known is_some long map number own_class owned packed \
    peek real recipe same then tuple_at uncounted unit_int_at";

impl<'a> Effects<'a> {
    /// Of the nodes themselves, without their operands.
    pub fn of<'n>(nodes: impl IntoIterator<Item = &'n Node<'a>>, functions: &[QuickFunction<'a>]) -> Self
    where
        'a: 'n,
    {
        let mut all = Effects::default();
        for node in nodes {
            let own = match node.head {
                Head::Call(number) => functions[number].effects.clone(),
                Head::Method(name) | Head::Attempt(name) => Effects::of_method(name, &node.operands),
                _ => continue,
            };
            all.reads.extend(own.reads);
            all.writes.extend(own.writes);
        }
        for places in [&mut all.reads, &mut all.writes] {
            places.sort();
            places.dedup();
        }
        all
    }

    fn of_method(name: &str, operands: &[Node<'a>]) -> Self {
        use Place::*;
        let field = match operands.get(1).map(|operand| &operand.head) {
            Some(Head::Attribute(name)) => Field(name),
            _ => Anything,
        };
        let is_unboxed = |operand: &Node| operand.form.is_scalar() || matches!(operand.form, Form::Wide(_));
        let (reads, writes): (&[_], &[_]) = match name {
            _ if operands.iter().all(is_unboxed) => (&[], &[]),
            "peek" if matches!(operands[0].head, Head::Global(_)) => (&[Globals], &[]),
            "member" => (&[Globals], &[]),
            "field" | "constant" | "field_or_constant" | "has_method" | "has_getter" | "replaced_field" => {
                (&[field], &[])
            }
            "get_or" => (&[field, Items], &[]),
            "has" | "holds" | "is_true" | "item_at" | "length" | "list_at" | "parts" => (&[Items], &[]),
            "at" | "at_key" | "packed_at" | "replaced_item" => (&[Items, SharedMemory], &[]),
            "listed" => (&[ListStorage], &[]),
            "go_unnoticed" => (&[Anything], &[]),
            "put_field" | "prepare_field" => (&[], &[field]),
            // The key is an integer, and so names no variable.
            "put_at" | "put_for_now" | "put_in_list" | "put_packed" | "put_packed_for_now" | "put_reversed" => {
                (&[Items], &[Items])
            }
            "put_key" | "put" => (&[Items], &[Items, Globals]),
            "put_last" => (&[field], &[Items, ListStorage]),
            "put_new" => (&[], &[Items, ListStorage]),
            _ if HARMLESS.split(' ').any(|harmless| harmless == name) => (&[], &[]),
            _ => (&[Anything], &[Anything]),
        };
        Effects { reads: reads.to_vec(), writes: writes.to_vec() }
    }

    pub fn writes(&self) -> bool {
        !self.writes.is_empty()
    }

    /// Whether it matters if this happens before the stores of `other` or after them.
    pub fn depends_on(&self, other: &Effects) -> bool {
        let is_written = |place: &Place| {
            other.writes.iter().any(|written| written == place || [*written, *place].contains(&Place::Anything))
        };
        self.reads.iter().chain(&self.writes).any(is_written)
    }

    /// Whether doing it once is as good as doing it in every round of a loop with these effects.
    pub fn is_invariant_in(&self, round: &Effects) -> bool {
        let is_volatile = |place: &Place| matches!(place, Place::SharedMemory | Place::Anything);
        !self.writes() && !self.reads.iter().any(is_volatile) && !self.depends_on(round)
    }
}
