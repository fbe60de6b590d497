"""Names and text may be anything that Rust or the generated code gives a meaning to. */ "# \u202e"""


def names_0(box, crate, dyn, fn, gen, impl, let, loop, macro, match):
    for _step in range(30):
        box += crate + dyn + fn + gen + impl + let + loop + macro + match
    return (box, crate, dyn, fn, gen, impl, let, loop, macro, match), (lambda: [box, crate, dyn, fn, gen, impl, let, loop, macro, match])() == [*(crate for crate in (box, crate, dyn, fn, gen, impl, let, loop, macro, match))]


print(names_0(*range(10)))

def names_1(mod, move, mut, priv, pub, ref, self, Self, static, struct):
    for _step in range(30):
        mod += move + mut + priv + pub + ref + self + Self + static + struct
    return (mod, move, mut, priv, pub, ref, self, Self, static, struct), (lambda: [mod, move, mut, priv, pub, ref, self, Self, static, struct])() == [*(move for move in (mod, move, mut, priv, pub, ref, self, Self, static, struct))]


print(names_1(*range(10)))

def names_2(super, trait, true, type, unsafe, use, where, _, __, Ok):
    for _step in range(30):
        super += trait + true + type + unsafe + use + where + _ + __ + Ok
    return (super, trait, true, type, unsafe, use, where, _, __, Ok), (lambda: [super, trait, true, type, unsafe, use, where, _, __, Ok])() == [*(trait for trait in (super, trait, true, type, unsafe, use, where, _, __, Ok))]


print(names_2(*range(10)))

def names_3(Err, Some, None_, Value, Frame, frame, quick, run, py, def_):
    for _step in range(30):
        Err += Some + None_ + Value + Frame + frame + quick + run + py + def_
    return (Err, Some, None_, Value, Frame, frame, quick, run, py, def_), (lambda: [Err, Some, None_, Value, Frame, frame, quick, run, py, def_])() == [*(Some for Some in (Err, Some, None_, Value, Frame, frame, quick, run, py, def_))]


print(names_3(*range(10)))

def names_4(general, inline, outline, attr, std, core, main, lib, drop, text):
    for _step in range(30):
        general += inline + outline + attr + std + core + main + lib + drop + text
    return (general, inline, outline, attr, std, core, main, lib, drop, text), (lambda: [general, inline, outline, attr, std, core, main, lib, drop, text])() == [*(inline for inline in (general, inline, outline, attr, std, core, main, lib, drop, text))]


print(names_4(*range(10)))

def names_5(constant, item, outlet, source, args, SOURCE, PROGRAM, Option, PyResult, i64):
    for _step in range(30):
        constant += item + outlet + source + args + SOURCE + PROGRAM + Option + PyResult + i64
    return (constant, item, outlet, source, args, SOURCE, PROGRAM, Option, PyResult, i64), (lambda: [constant, item, outlet, source, args, SOURCE, PROGRAM, Option, PyResult, i64])() == [*(item for item in (constant, item, outlet, source, args, SOURCE, PROGRAM, Option, PyResult, i64))]


print(names_5(*range(10)))

def names_6(f64, bool, str, é, 名, ℕ):
    for _step in range(30):
        f64 += bool + str + é + 名 + ℕ
    return (f64, bool, str, é, 名, ℕ), (lambda: [f64, bool, str, é, 名, ℕ])() == [*(bool for bool in (f64, bool, str, é, 名, ℕ))]


print(names_6(*range(6)))


def box(): return "box"
def crate(): return "crate"
def dyn(): return "dyn"
def fn(): return "fn"
def gen(): return "gen"
def impl(): return "impl"
def let(): return "let"
def loop(): return "loop"
def macro(): return "macro"
def match(): return "match"
def mod(): return "mod"
def move(): return "move"
def mut(): return "mut"
def priv(): return "priv"
def pub(): return "pub"
def ref(): return "ref"
def self(): return "self"
def Self(): return "Self"
def static(): return "static"
def struct(): return "struct"
def super(): return "super"
def trait(): return "trait"
def true(): return "true"
def unsafe(): return "unsafe"
def use(): return "use"
def where(): return "where"
def _(): return "_"
def __(): return "__"
def Ok(): return "Ok"
def Err(): return "Err"
def Some(): return "Some"
def None_(): return "None_"
def Value(): return "Value"
def Frame(): return "Frame"
def frame(): return "frame"
def quick(): return "quick"
def run(): return "run"
def py(): return "py"
def def_(): return "def_"
def general(): return "general"
def inline(): return "inline"
def outline(): return "outline"
def attr(): return "attr"
def std(): return "std"
def core(): return "core"
def main(): return "main"
def lib(): return "lib"
def drop(): return "drop"
def text(): return "text"
def constant(): return "constant"
def item(): return "item"
def outlet(): return "outlet"
def source(): return "source"
def args(): return "args"
def SOURCE(): return "SOURCE"
def PROGRAM(): return "PROGRAM"
def Option(): return "Option"
def PyResult(): return "PyResult"
def i64(): return "i64"
def f64(): return "f64"
def é(): return "é"
def 名(): return "名"
def ℕ(): return "ℕ"
class Every:
    def box(box): return 1
    def crate(crate): return 1
    def dyn(dyn): return 1
    def fn(fn): return 1
    def gen(gen): return 1
    def impl(impl): return 1
    def let(let): return 1
    def loop(loop): return 1
    def macro(macro): return 1
    def match(match): return 1
    def mod(mod): return 1
    def move(move): return 1
    def mut(mut): return 1
    def priv(priv): return 1
    def pub(pub): return 1
    def ref(ref): return 1
    def self(self): return 1
    def Self(Self): return 1
    def static(static): return 1
    def struct(struct): return 1
    def super(super): return 1
    def trait(trait): return 1
    def true(true): return 1
    def type(type): return 1
    def unsafe(unsafe): return 1
    def use(use): return 1
    def where(where): return 1
    def _(_): return 1
    def __(__): return 1
    def Ok(Ok): return 1
    def Err(Err): return 1
    def Some(Some): return 1
    def None_(None_): return 1
    def Value(Value): return 1
    def Frame(Frame): return 1
    def frame(frame): return 1
    def quick(quick): return 1
    def run(run): return 1
    def py(py): return 1
    def def_(def_): return 1
    def general(general): return 1
    def inline(inline): return 1
    def outline(outline): return 1
    def attr(attr): return 1
    def std(std): return 1
    def core(core): return 1
    def main(main): return 1
    def lib(lib): return 1
    def drop(drop): return 1
    def text(text): return 1
    def constant(constant): return 1
    def item(item): return 1
    def outlet(outlet): return 1
    def source(source): return 1
    def args(args): return 1
    def SOURCE(SOURCE): return 1
    def PROGRAM(PROGRAM): return 1
    def Option(Option): return 1
    def PyResult(PyResult): return 1
    def i64(i64): return 1
    def f64(f64): return 1
    def bool(bool): return 1
    def str(str): return 1
    def é(é): return 1
    def 名(名): return 1
    def ℕ(ℕ): return 1


for _step in range(20):
    called = [box(), crate(), dyn(), fn(), gen(), impl(), let(), loop(), macro(), match(), mod(), move(), mut(), priv(), pub(), ref(), self(), Self(), static(), struct(), super(), trait(), true(), unsafe(), use(), where(), _(), __(), Ok(), Err(), Some(), None_(), Value(), Frame(), frame(), quick(), run(), py(), def_(), general(), inline(), outline(), attr(), std(), core(), main(), lib(), drop(), text(), constant(), item(), outlet(), source(), args(), SOURCE(), PROGRAM(), Option(), PyResult(), i64(), f64(), é(), 名(), ℕ()]
    every = Every()
    total = every.box() + every.crate() + every.dyn() + every.fn() + every.gen() + every.impl() + every.let() + every.loop() + every.macro() + every.match() + every.mod() + every.move() + every.mut() + every.priv() + every.pub() + every.ref() + every.self() + every.Self() + every.static() + every.struct() + every.super() + every.trait() + every.true() + every.type() + every.unsafe() + every.use() + every.where() + every._() + every.__() + every.Ok() + every.Err() + every.Some() + every.None_() + every.Value() + every.Frame() + every.frame() + every.quick() + every.run() + every.py() + every.def_() + every.general() + every.inline() + every.outline() + every.attr() + every.std() + every.core() + every.main() + every.lib() + every.drop() + every.text() + every.constant() + every.item() + every.outlet() + every.source() + every.args() + every.SOURCE() + every.PROGRAM() + every.Option() + every.PyResult() + every.i64() + every.f64() + every.bool() + every.str() + every.é() + every.名() + every.ℕ()
print(called, total)

# */ /* " ' \ ‮ ⁦ __comment!(0); {}   
TEXTS = ["*/ /*", '"#', "\\", "\n// x", "\r", "\0", "{}{0}", "‮ ⁦", "__comment!(0);", """
__comment!(0);
""", b'"\xff*/', " "]  # ‮
for _step in range(2):
    print(ascii(TEXTS), ascii(f"*/{_step}\"‮{{"), {"\"": 1}["\""], "‮" in TEXTS[7])
