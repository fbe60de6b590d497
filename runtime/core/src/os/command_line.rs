//! Reads the Python command line that a program gave to `sys.executable`.

use std::cell::{Cell, RefCell};
use std::ffi::OsString;

use crate::memory::Locked;
use crate::os::relaunch::{self, Starter};
use crate::os::{bundle, path};

pub(crate) type Word = Vec<u8>;

pub(crate) enum Target {
    Code(Word),
    Module(Word),
    Script(Word),
    /// The script is on the standard input. The word is `sys.argv[0]`.
    Input(Word),
    Version,
    Help,
}

pub(crate) struct CommandLine {
    pub target: Target,
    pub arguments: Vec<Word>,
    /// The letters of the options that take no value.
    pub switches: Vec<u8>,
    pub warning_options: Vec<Word>,
    pub extra_options: Vec<Word>,
}

static SWITCHES: Locked<RefCell<Vec<u8>>> = Locked::new(RefCell::new(Vec::new()));
static UTF8_OPTION: Locked<Cell<Option<bool>>> = Locked::new(Cell::new(None));

/// How often the process was given an option such as `-u`.
pub fn count(switch: u8) -> usize {
    SWITCHES.borrow().iter().filter(|given| **given == switch).count()
}

pub fn ignores_environment() -> bool {
    count(b'E') + count(b'I') > 0
}

fn may_be_script(word: &[u8]) -> bool {
    let path = path::as_path(word);
    word.ends_with(b".py")
        || path.is_dir()
        // It may be a folder inside an archive.
        || path.ancestors().any(|part| part.exists() && !part.is_dir())
        || bundle::find_native(word).is_some()
        || relaunch::is_executable(path.as_os_str())
}

impl Target {
    /// Whether it is unlikely to be meant for the program itself, as no argument at all or any file's name may be.
    fn is_plainly_python(&self) -> bool {
        match self {
            Target::Code(_) | Target::Module(_) => true,
            Target::Input(name) => !name.is_empty(),
            Target::Script(name) => {
                let names_us_in_first_line = path::started_as().is_some_and(|started| started.to_bytes() == name);
                name.ends_with(b".py") || names_us_in_first_line || relaunch::is_executable(&path::to_os(name))
            }
            Target::Version | Target::Help => false,
        }
    }
}

impl CommandLine {
    /// `None` if the arguments of this process are the program's own.
    #[cold]
    pub(crate) fn of_process(starter: Starter) -> Option<CommandLine> {
        let mut words = std::env::args_os().map(OsString::into_encoded_bytes);
        // `sys.executable` is a path. A bare name is how a user's command finds the program.
        let is_path = words.next()?.into_iter().any(path::is_separator);
        let is_meant = |command: &Self| starter == Starter::Program || is_path && command.target.is_plainly_python();
        Self::read(words).filter(is_meant).inspect(Self::remember)
    }

    fn remember(&self) {
        SWITCHES.replace(self.switches.clone());
        let is_given = |spelling: &[u8]| self.extra_options.iter().any(|option| option == spelling);
        let is_on = is_given(b"utf8") || is_given(b"utf8=1");
        UTF8_OPTION.set((is_on || is_given(b"utf8=0")).then_some(is_on));
    }

    /// `None` if the words, which follow the executable's name, are no Python command line.
    fn read(mut words: impl Iterator<Item = Word>) -> Option<CommandLine> {
        let (mut switches, mut warning_options, mut extra_options) = (Vec::new(), Vec::new(), Vec::new());
        let target = 'words: loop {
            let Some(word) = words.next() else { break Target::Input(Vec::new()) };
            let letters = match &word[..] {
                b"-" => break Target::Input(word),
                b"--" => break Target::Script(words.next()?),
                b"--version" => break Target::Version,
                [b'-', letters @ ..] => letters,
                _ if may_be_script(&word) => break Target::Script(word),
                _ => return None,
            };
            for (index, letter) in letters.iter().enumerate() {
                if b"bBdEiIOPqRsStuv".contains(letter) {
                    switches.push(*letter);
                    continue;
                }
                let rest = &letters[index + 1..];
                let mut value = || if rest.is_empty() { words.next() } else { Some(rest.to_vec()) };
                match letter {
                    b'c' => break 'words Target::Code(value()?),
                    b'm' => break 'words Target::Module(value()?),
                    b'V' => break 'words Target::Version,
                    b'h' | b'?' => break 'words Target::Help,
                    b'W' => warning_options.push(value()?),
                    b'X' => extra_options.push(value()?),
                    _ => return None,
                }
                break;
            }
        };
        Some(CommandLine { target, arguments: words.collect(), switches, warning_options, extra_options })
    }
}

/// Whether text is UTF-8 whatever the locale says. Only on Windows does that ever say anything else.
pub fn is_utf8_mode() -> bool {
    let variable = || std::env::var_os("PYTHONUTF8").is_some_and(|value| value == "1") && !ignores_environment();
    UTF8_OPTION.get().unwrap_or_else(|| cfg!(windows) && variable())
}
