//! Reads the Python command line that a program gave to `sys.executable`.

use std::cell::RefCell;
use std::os::unix::ffi::OsStrExt;

use crate::memory::Locked;
use crate::os::bundle;

pub(crate) type Word = Vec<u8>;

pub(crate) enum Target {
    Code(Word),
    Module(Word),
    Script(Word),
    /// The script is on the standard input. The word is `sys.argv[0]`.
    Input(Word),
    Version,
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

/// How often the process was given an option such as `-u`.
pub fn count(switch: u8) -> usize {
    SWITCHES.borrow().iter().filter(|given| **given == switch).count()
}

pub fn ignores_environment() -> bool {
    count(b'E') + count(b'I') > 0
}

fn may_be_script(word: &[u8]) -> bool {
    let path = std::path::Path::new(std::ffi::OsStr::from_bytes(word));
    word.ends_with(b".py")
        || path.is_dir()
        // It may be a folder inside an archive.
        || path.ancestors().any(|part| part.exists() && !part.is_dir())
        || bundle::find_native(word).is_some()
        || crate::os::relaunch::is_executable(path.as_os_str())
}

impl CommandLine {
    /// `None` if the words, which follow the executable's name, are no Python command line.
    pub(crate) fn read(mut words: impl Iterator<Item = Word>) -> Option<CommandLine> {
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
                if b"bBdEiIOPqRsSuv".contains(letter) {
                    switches.push(*letter);
                    continue;
                }
                let rest = &letters[index + 1..];
                let mut value = || if rest.is_empty() { words.next() } else { Some(rest.to_vec()) };
                match letter {
                    b'c' => break 'words Target::Code(value()?),
                    b'm' => break 'words Target::Module(value()?),
                    b'V' => break 'words Target::Version,
                    b'W' => warning_options.push(value()?),
                    b'X' => extra_options.push(value()?),
                    _ => return None,
                }
                break;
            }
        };
        SWITCHES.replace(switches.clone());
        Some(CommandLine { target, arguments: words.collect(), switches, warning_options, extra_options })
    }
}
