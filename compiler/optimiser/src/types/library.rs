//! What the builtins, and the most used parts of the standard library, give.

use super::classes::Family;
use super::{Kinds, Object, Type};

pub(super) fn is_among(list: &str, name: &str) -> bool {
    list.split_ascii_whitespace().any(|word| word == name)
}

/// What a base from a library makes of a class.
pub fn family(base: &str) -> Family {
    match base {
        "object" => Family::Own,
        "typing.NamedTuple" => Family::NamedTuple,
        _ if is_among("enum.Enum enum.IntEnum enum.StrEnum enum.Flag enum.IntFlag", base) => Family::Enum,
        _ if is_among("list dict set Exception abc.ABC", base) => Family::Library,
        _ => Family::Foreign,
    }
}

/// A name that says little about an unknown object, since built-in types have such a method too.
pub fn is_common_method(name: &str) -> bool {
    let names = "add append clear close copy count extend find format get index insert items join keys pop read remove \
        replace sort split strip update values write";
    is_among(names, name)
}

pub fn member(path: &str, name: &str) -> Type {
    let path = format!("{path}.{name}");
    match path.as_str() {
        "math.pi" | "math.e" | "math.tau" | "math.inf" => Kinds::FLOAT.into(),
        "sys.maxsize" => Kinds::INT.into(),
        // Bounds what `x = x.parent` makes of a name.
        _ if path.matches('.').count() > 2 => Type::unknown(),
        _ => Object::External(path.into()).into(),
    }
}

const INTS: &str = "len int ord id math.floor math.ceil math.trunc math.isqrt math.gcd math.factorial math.comb \
    random.randrange random.randint random.getrandbits bisect.bisect bisect.bisect_left bisect.bisect_right";
const FLOATS: &str = "float random.random random.uniform random.gauss time.time time.perf_counter time.monotonic";
const BOOLS: &str =
    "bool isinstance issubclass hasattr callable any all math.isnan math.isinf math.isfinite math.isclose";

pub fn call(name: &str, arguments: &[Type]) -> Option<Type> {
    let argument = |index: usize| arguments.get(index).cloned().unwrap_or_default();
    let (first, int) = (argument(0), || Type::from(Kinds::INT));
    Some(match name {
        _ if is_among(INTS, name) => int(),
        _ if is_among(BOOLS, name) => Kinds::BOOL.into(),
        _ if is_among(FLOATS, name) || name.starts_with("math.") => Kinds::FLOAT.into(),
        "str" | "repr" | "chr" | "format" | "input" | "hex" | "bin" => Kinds::STR.into(),
        "complex" | "decimal.Decimal" | "fractions.Fraction" | "object" => Kinds::OTHER.into(),
        "hash" => (Kinds::INT | Kinds::WIDE).into(),
        "round" if arguments.len() == 1 => int(),
        "abs" | "round" | "pow" | "copy.copy" | "copy.deepcopy" => first,
        "divmod" => Type::tuple(vec![first.or(&argument(1)); 2]),
        "min" | "max" if arguments.len() > 1 => arguments.iter().cloned().collect(),
        "min" | "max" | "next" | "random.choice" | "heapq.heappop" => first.items(),
        "sum" => first.items().or(&argument(1)),
        "range" => Type::container(Kinds::OTHER, int()),
        "open" => Type::container(Kinds::OTHER, Kinds::STR.into()),
        "list" | "sorted" => Type::container(Kinds::LIST, first.items()),
        "tuple" => Type::container(Kinds::TUPLE, first.items()),
        "set" | "frozenset" => Type::container(Kinds::SET, first.items()),
        "iter" | "reversed" | "collections.deque" | "itertools.islice" => Type::container(Kinds::OTHER, first.items()),
        "filter" => Type::container(Kinds::OTHER, argument(1).items()),
        "enumerate" => Type::container(Kinds::OTHER, Type::tuple(vec![int(), first.items()])),
        "zip" => Type::container(Kinds::OTHER, Type::tuple(arguments.iter().map(Type::items).collect())),
        "bytes" | "bytearray" => Type::container(Kinds::PACKED, int()),
        "array.array" => Type::container(Kinds::PACKED, Kinds::NUMBER.into()),
        "collections.Counter" => Type::mapping(Kinds::DICT, first.items(), int()),
        "collections.defaultdict" => Type::mapping(
            Kinds::DICT,
            Type::default(),
            first.external().and_then(|it| call(it, &[])).unwrap_or_default(),
        ),
        "dict" if first.kinds.has(Kinds::DICT) => first,
        "dict" => Type::mapping(Kinds::DICT, first.items().part(0), first.items().part(1)),
        "csv.reader" | "_csv.reader" => Type::container(Kinds::OTHER, Type::container(Kinds::LIST, Kinds::STR.into())),
        "re.compile" => Object::External("re.Pattern".into()).into(),
        _ => return searched(name.strip_prefix("re.Pattern.").or(name.strip_prefix("re."))?),
    })
}

/// What a function of `re` gives, or the method of a pattern with that name.
fn searched(name: &str) -> Option<Type> {
    Some(match name {
        "match" | "fullmatch" | "search" => Kinds::OTHER.into(),
        "finditer" => Type::container(Kinds::OTHER, Kinds::OTHER.into()),
        "split" => Type::container(Kinds::LIST, Kinds::STR.into()),
        "sub" => Kinds::STR.into(),
        _ => return None,
    })
}

/// The type of an `array` with this type code.
pub fn array(code: &str) -> Type {
    Type::container(Kinds::PACKED, if matches!(code, "d" | "f") { Kinds::FLOAT } else { Kinds::INT }.into())
}

const STR_TO_BOOL: &str = "startswith endswith isdigit isalpha isalnum isspace isupper islower";
const STR_TO_STR: &str = "strip lstrip rstrip lower upper replace join format title ljust rjust zfill decode casefold";

/// What a method of a built-in type gives, where the receiver has been seen to be one.
pub fn method(receiver: &Type, name: &str, arguments: &[Type]) -> Type {
    let (is_dict, default) = (receiver.kinds.has(Kinds::DICT), arguments.get(1).cloned().unwrap_or_default());
    let view = |item| Type::container(Kinds::OTHER, item);
    match name {
        "get" | "pop" | "setdefault" if is_dict => receiver.values().or(&default),
        "keys" if is_dict => view(receiver.items()),
        "values" if is_dict => view(receiver.values()),
        "items" if is_dict => view(Type::tuple(vec![receiver.items(), receiver.values()])),
        "pop" | "popleft" => receiver.items(),
        "copy" if !receiver.kinds.has(Kinds::DEFINED) => receiver.clone(),
        "split" | "splitlines" | "rsplit" | "readlines" => Type::container(Kinds::LIST, Kinds::STR.into()),
        "index" | "count" | "find" | "rfind" | "bit_length" if !receiver.kinds.has(Kinds::DEFINED) => Kinds::INT.into(),
        _ if is_among(STR_TO_BOOL, name) && !receiver.kinds.has(Kinds::DEFINED) => Kinds::BOOL.into(),
        _ if is_among(STR_TO_STR, name) && !receiver.kinds.has(Kinds::DEFINED) => Kinds::STR.into(),
        _ => Type::default(),
    }
}

/// What such a method adds to its receiver.
pub fn addition(name: &str, arguments: &[Type]) -> Option<Type> {
    let last = arguments.last()?;
    Some(match name {
        "append" | "appendleft" | "add" | "insert" => Type::container(Kinds::default(), last.clone()),
        "extend" => Type::container(Kinds::default(), last.items()),
        "setdefault" => Type::mapping(Kinds::default(), arguments[0].clone(), last.clone()),
        _ => return None,
    })
}

/// Of a module.
pub fn makes_other_numbers(name: &str) -> bool {
    is_among("cmath decimal fractions numbers", name)
}
