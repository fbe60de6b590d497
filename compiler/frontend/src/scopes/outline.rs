//! The scopes of a text and the names in them, as the `symtable` module shows them.

use super::{BlockId, BlockKind, Place, Table};
use crate::hir::Line;
use crate::parse::{self, Source};
use crate::{Diagnostic, Options};

pub struct Outline {
    pub name: String,
    /// The name of a constant of `_symtable`, as are a name's uses and its home.
    pub kind: &'static str,
    pub line: Line,
    /// It lies inside a function.
    pub is_nested: bool,
    pub names: Vec<Name>,
    pub children: Vec<Outline>,
}

pub struct Name {
    pub name: String,
    pub uses: Vec<&'static str>,
    pub home: &'static str,
}

pub fn outline(text: &str, options: Options) -> Result<Outline, Diagnostic> {
    parse::parse(text, options, None, |source| {
        let table = super::analyse(source)?;
        let mut outlines: Vec<_> = table.ids().map(|id| table.heading(id, source)).collect();
        for id in table.ids() {
            table.add_names(id, &mut outlines[table[id].host.0].names);
        }
        // A block comes after its parent.
        for id in table.ids().skip(1).rev() {
            if let Some((outline, parent)) = outlines.pop().zip(table[id].parent).filter(|_| table[id].host == id) {
                outlines[table[parent].host.0].children.insert(0, outline);
            }
        }
        Ok(outlines.remove(0))
    })
}

impl Table {
    fn heading(&self, id: BlockId, source: &Source) -> Outline {
        let block = &self[id];
        let (kind, unnamed) = match block.kind {
            BlockKind::Module => ("TYPE_MODULE", "top"),
            BlockKind::Class => ("TYPE_CLASS", ""),
            BlockKind::Function | BlockKind::AsyncFunction => ("TYPE_FUNCTION", "lambda"),
            BlockKind::Comprehension(_) | BlockKind::GeneratorExpression => ("TYPE_FUNCTION", "genexpr"),
            BlockKind::Annotation("an annotation") => ("TYPE_ANNOTATION", "__annotate__"),
            BlockKind::Annotation("a type alias") => ("TYPE_TYPE_ALIAS", ""),
            BlockKind::Annotation("the definition of a generic") => ("TYPE_TYPE_PARAMETERS", ""),
            BlockKind::Annotation(_) => ("TYPE_TYPE_VARIABLE", ""),
        };
        Outline {
            name: if block.name.is_empty() { unnamed } else { source.slice(block.name) }.to_owned(),
            kind,
            line: if id == BlockId::MODULE { 0 } else { source.line(block.name) },
            is_nested: self.ancestors(id).any(|outer| self[outer].kind.is_function_like()),
            names: Vec::new(),
            children: Vec::new(),
        }
    }

    /// `names` are those of the block's host, which keeps its own meaning of a name.
    fn add_names(&self, id: BlockId, names: &mut Vec<Name>) {
        let block = &self[id];
        let mut add = |name: &str, uses, home| {
            if names.iter().all(|known| known.name != name) {
                names.push(Name { name: name.to_owned(), uses, home });
            }
        };
        if block.kind == BlockKind::GeneratorExpression {
            add(".0", vec!["DEF_PARAM"], "LOCAL");
        }
        let mut symbols: Vec<_> = block.symbols.iter().collect();
        symbols.sort_by_key(|(_, symbol)| symbol.order);
        for (name, symbol) in symbols {
            let is_cell = block.captured.contains(name);
            let home = match self.place(id, name) {
                Place::Global => "GLOBAL_EXPLICIT",
                Place::Slot(owner) if self[owner].host != block.host => "FREE",
                Place::Slot(_) if is_cell => "CELL",
                Place::Dynamic if !symbol.bound => "GLOBAL_IMPLICIT",
                Place::Slot(_) | Place::Dynamic => "LOCAL",
            };
            let uses = [
                (symbol.used, "USE"),
                (symbol.global, "DEF_GLOBAL"),
                (symbol.nonlocal, "DEF_NONLOCAL"),
                (symbol.assigned, "DEF_LOCAL"),
                (symbol.parameter, "DEF_PARAM"),
                (symbol.type_parameter, "DEF_TYPE_PARAM"),
                (block.kind == BlockKind::Class && symbol.bound && block.free.contains_key(name), "DEF_FREE_CLASS"),
                (symbol.imported, "DEF_IMPORT"),
                (symbol.annotated, "DEF_ANNOT"),
                (symbol.iterated, "DEF_COMP_ITER"),
                (is_cell && block.host != id, "DEF_COMP_CELL"),
            ];
            add(name, uses.into_iter().filter_map(|(holds, name)| holds.then_some(name)).collect(), home);
        }
        block.free.keys().for_each(|name| add(name, Vec::new(), "FREE"));
    }
}
