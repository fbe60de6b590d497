# `input` with readline, on a pseudo-terminal that this program types into.
import cmd
import os
import pty
import select
import signal
import sys
import tempfile
import threading

os.environ.update(INPUTRC=os.devnull, TERM="xterm")
import readline

UP, DOWN, RIGHT, LEFT = (f"\x1b[{letter}" for letter in "ABCD")


def on_terminal(title, program, *lines):
    """Runs a generator in a child, types one text after each prompt, and prints what it yields."""
    sys.stdout.flush()
    report = os.dup(1)
    child, terminal = pty.fork()
    if not child:
        sys.stdin, sys.stdout = open(0, encoding="utf-8"), open(1, "w", encoding="utf-8")
        try:
            os.write(report, f"{title}: {list(program())!a}\n".encode())
        except BaseException as error:
            os.write(report, f"{title} raised {error!a}\n".encode())
        os._exit(0)
    screen, lines = b"", list(lines)
    try:
        while select.select([terminal], [], [], 20)[0] and (more := os.read(terminal, 4096)):
            screen += more
            if lines and f"<{len(lines)}>".encode() in screen:
                os.write(terminal, lines.pop(0).encode())
    except OSError:
        pass
    os.close(terminal), os.close(report), os.waitpid(child, 0)
    return screen


def ask(title, *lines, bind=(), setup=lambda: None):
    def program():
        for line in bind:
            readline.parse_and_bind(line)
        setup()
        for left in range(len(lines), 0, -1):
            try:
                yield input(f"<{left}> ")
            except (EOFError, KeyboardInterrupt) as error:
                yield error

    return on_terminal(title, program, *lines)


ask("moving", "bc\x01a\x05d\r", f"ac{LEFT}b{RIGHT}d\n", "one two\x1bbX\x1bfY\r", "añb\x02\x02\x04\r", "世界\x7f\r", "a\tc\r")
ask("cutting", "one two three\x17\x17\x01\x19\r", "abc\x02\x0b\x01\x19\r", "abc\x15x\r", "a-b c\x01\x1bd\x05\x19\r", "\x19\x1by\r")
ask("changing", "ab\x14\r", "one two\x1bt\r", "one two SIX\x01\x1bu\x1bc\x1bl\r", "abc\x17\x1f\r", "\x16\x01\r", "a\x1b#")
ask("history", "first a\r", "second b\r", f"{UP}{UP}!\r", f"new{UP}{DOWN}\r", "\x12sec\r", "\x12ir\x12\x05?\r", "x\x12sec\x07\r", "\x1b.\x1b.\r")
ask("endings", "\x04", "ab\x01\x04\r", "lost\x03", "after\r")
ask("bindings", "git a\r", "ls\r", f"g{UP}\r", "\x0f\r", "ab\x18q-\r", bind=[r'"\e[A": history-search-backward', 'Control-o: "<macro>"', r'"\C-xq": beginning-of-line'])
ask("vi", "one two\x1bbdwaX\r", "abc\x1b0xp\r", "a b c\x1b0wcwZ\r", "\x1bkA!\r", "a.b.c\x1b0dt.2~\r", bind=["set editing-mode vi"])


def complete(text, state):
    if text == "bad":
        raise ValueError
    if text == "wh":
        return [f"{readline.get_line_buffer()}|{readline.get_begidx()}|{readline.get_endidx()}", None][state]
    return [*(word for word in ("apricot", "apple", "applet", "pear") if word.startswith(text)), None][state]


def completing():
    readline.set_completer(complete)


screen = ask("completion", "p\t\r", "a\tr\t\r", "x=appl\t\t\t\r", "bad\t\r", "é wh!\x02\t\r", bind=["tab: complete"], setup=completing)
print(b"apple   applet" in screen)
ask("menu", "a\t\r", "a\t\t\r", "a\t\t\t\t\r", bind=["tab: menu-complete"], setup=completing)
ask("start", "!\r", setup=lambda: (readline.set_startup_hook(lambda: readline.insert_text("given"))))


def waiting():
    seen = []

    def handle(*_):
        try:
            input()
        except RuntimeError as error:
            seen.append(error)
        print("<1>", flush=True)

    def other_thread():
        while readline.get_line_buffer() != "half":
            threading.Event().wait(0.01)
        threading.Event().wait(0.05)
        signal.pthread_kill(threading.main_thread().ident, signal.SIGUSR1)

    signal.signal(signal.SIGUSR1, handle)
    threading.Thread(target=other_thread).start()
    yield input("<2> "), seen


on_terminal("threads and signals", waiting, "half", " done\r")


def shell():
    said = []

    class Shell(cmd.Cmd):
        prompt = "<2> "

        def do_greet(self, name):
            said.append(name)
            self.prompt = "<1> "

        def complete_greet(self, text, line, start, end):
            return [name for name in ("Ada", "Bob") if name.startswith(text)]

        def do_EOF(self, _):
            return True

    Shell().cmdloop()
    yield said, readline.get_history_item(1)


on_terminal("cmd", shell, "gr\t A\t\r", "\x04")

with tempfile.TemporaryDirectory() as folder:
    os.chdir(folder)
    os.mkdir("folder"), open("folder/file.txt", "w").close()
    ask("files", "cat fo\t\r", bind=["tab: complete"])
    with open("inputrc", "w") as file:
        file.write('$if python\n"\\C-o": "yes"\n$else\n"\\C-o": "no"\n$endif\n$if term=vt52\n"\\C-o": "no"\n$endif\n')
    ask("init file", "\x0f\r", setup=lambda: readline.read_init_file("inputrc"))

    for entry in "one", "twö", "three":
        readline.add_history(entry)
    readline.replace_history_item(0, "zero"), readline.write_history_file("history")
    readline.set_history_length(3), readline.remove_history_item(2), readline.append_history_file(1, "history")
    print(open("history", "rb").read(), oct(os.stat("history").st_mode))
    readline.read_history_file("history")
    print(ascii([readline.get_history_item(number) for number in range(7)]))
    for call, *args in (readline.read_history_file, "absent"), (readline.remove_history_item, 9), (readline.set_completer, 1):
        try:
            call(*args)
        except Exception as error:
            print(repr(error))
    os.chdir("/")
print(readline.backend, repr(readline.get_completer_delims()))
