//! The language of `inputrc` files and of `parse_and_bind`.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

use crate::command::Command;
use crate::keymap::{Binding, Mode};
use crate::state::State;

/// The release of GNU Readline whose init files this reads, for `$if version`.
pub const VERSION: (u8, u8) = (8, 0);
const DEEPEST_INCLUDE: usize = 10;
const ESCAPE: u8 = 0x1b;

/// The reason why a line is refused.
type Outcome<T = ()> = Result<T, String>;

/// With `~/` as the home folder.
pub fn expand(path: &Path) -> PathBuf {
    path.strip_prefix("~").ok().zip(env::home_dir()).map_or_else(|| path.into(), |(rest, home)| home.join(rest))
}

pub fn default_path() -> PathBuf {
    let chosen = env::var_os("INPUTRC").filter(|path| !path.is_empty()).map(PathBuf::from);
    let own = || Some(expand("~/.inputrc".as_ref())).filter(|path| path.exists());
    chosen.or_else(own).unwrap_or_else(|| "/etc/inputrc".into())
}

/// Obeys what it can, and gives a complaint for each other line.
pub fn read(state: &mut State, path: &Path) -> io::Result<Vec<String>> {
    let mut complaints = Vec::new();
    let outcome = include(state, path, &mut Vec::new(), &mut complaints);
    state.settings.keymap = (state.settings.mode, b"");
    outcome.map(|()| complaints)
}

fn include(state: &mut State, path: &Path, open: &mut Vec<PathBuf>, complaints: &mut Vec<String>) -> io::Result<()> {
    if open.len() > DEEPEST_INCLUDE || open.iter().any(|outer| outer == path) {
        return Err(io::Error::other("it includes itself"));
    }
    let (content, mut conditions) = (fs::read(expand(path))?, Vec::new());
    open.push(path.into());
    for (number, line) in (1..).zip(String::from_utf8_lossy(&content).lines()) {
        let outcome = match first_word(line) {
            ("$include", other) if !conditions.contains(&false) => {
                include(state, other.as_ref(), open, complaints).map_err(|error| format!("{other}: {error}"))
            }
            _ => obey(state, &mut conditions, line),
        };
        complaints.extend(outcome.err().map(|reason| format!("{}, line {number}: {reason}", path.display())));
    }
    open.pop();
    Ok(())
}

/// A line that the program gives.
pub fn parse_and_bind(state: &mut State, line: &str) -> Outcome {
    let mut conditions = std::mem::take(&mut state.conditions);
    let outcome = match first_word(line) {
        ("$include", path) if !conditions.contains(&false) => match read(state, path.as_ref()) {
            Ok(complaints) => complaints.into_iter().next().map_or(Ok(()), Err),
            Err(error) => Err(format!("{path}: {error}")),
        },
        _ => obey(state, &mut conditions, line),
    };
    state.conditions = conditions;
    outcome
}

fn first_word(text: &str) -> (&str, &str) {
    let text = text.trim_ascii();
    text.split_once([' ', '\t']).map_or((text, ""), |(word, rest)| (word, rest.trim_ascii_start()))
}

/// `conditions` has the truth of each `$if` that is open.
fn obey(state: &mut State, conditions: &mut Vec<bool>, line: &str) -> Outcome {
    match first_word(line) {
        ("$if", test) => {
            let truth = if conditions.contains(&false) { Ok(false) } else { holds(state, test) };
            conditions.push(truth == Ok(true));
            truth.map(drop)
        }
        ("$else", _) => conditions.last_mut().map(|truth| *truth = !*truth).ok_or("$else without $if".into()),
        ("$endif", _) => conditions.pop().map(drop).ok_or("$endif without $if".into()),
        (word, _) if word.is_empty() || word.starts_with('#') || conditions.contains(&false) => Ok(()),
        (word, rest) if word.eq_ignore_ascii_case("set") => {
            let (name, value) = first_word(rest);
            set(state, name, value)
        }
        ("bind" | "python:bind", rest) => bind_as_libedit(state, rest),
        _ => bind(state, line.trim_ascii()),
    }
}

fn set(state: &mut State, name: &str, value: &str) -> Outcome {
    state.settings.set(name, value)?;
    state.history.set_limit(state.settings.history_size);
    Ok(())
}

fn holds(state: &State, test: &str) -> Outcome<bool> {
    let test = test.to_ascii_lowercase().replace([' ', '\t'], "");
    let (subject, rest) = test.split_at(test.find(['=', '!', '<', '>']).unwrap_or(test.len()));
    let value = rest.trim_start_matches(['=', '!', '<', '>']);
    let operator = &rest[..rest.len() - value.len()];
    let order = match subject {
        _ if operator.is_empty() => return Ok(subject == "python"),
        "mode" | "editing-mode" => value.cmp(if state.settings.mode == Mode::Emacs { "emacs" } else { "vi" }),
        "term" => {
            let terminal = env::var("TERM").unwrap_or_default().to_ascii_lowercase();
            return Ok(terminal == value || terminal.split('-').next() == Some(value));
        }
        "version" => {
            let mut parts = value.split('.').map(|part| part.parse().unwrap_or(0));
            VERSION.cmp(&(parts.next().unwrap_or(0), parts.next().unwrap_or(0)))
        }
        _ => return Err(format!("$if cannot test '{subject}'")),
    };
    let sign = if order.is_eq() { '=' } else { ['<', '>'][usize::from(order.is_gt())] };
    Ok(if operator == "!=" { order.is_ne() } else { operator.contains(sign) })
}

/// Programs give these lines for macOS, often without asking which library they have.
fn bind_as_libedit(state: &mut State, words: &str) -> Outcome {
    match words.replace(['"', '\''], "").as_str() {
        "-e" => set(state, "editing-mode", "emacs"),
        "-v" => set(state, "editing-mode", "vi"),
        "^I rl_complete" | "\\t rl_complete" | "\t rl_complete" => bind(state, "tab: complete"),
        _ => Err("of libedit's commands, only 'bind -e', 'bind -v' and 'bind ^I rl_complete' are supported".into()),
    }
}

fn bind(state: &mut State, line: &str) -> Outcome {
    let (keys, rest) = match line.as_bytes() {
        [b'"', rest @ ..] => quoted(rest, b'"')?,
        _ => {
            let end = line.char_indices().skip(1).find(|(_, it)| ": \t".contains(*it)).map_or(line.len(), |it| it.0);
            (named_key(&line[..end])?, &line.as_bytes()[end..])
        }
    };
    let rest = rest.trim_ascii_start();
    let binding = match rest.strip_prefix(b":").ok_or("a colon must follow the key")?.trim_ascii_start() {
        [] => None,
        [quote @ (b'"' | b'\''), rest @ ..] => Some(Binding::Macro(quoted(rest, *quote)?.0)),
        name => {
            let name = String::from_utf8_lossy(name);
            let name = first_word(&name).0;
            Some(Binding::Command(
                Command::named(name).ok_or_else(|| format!("the command '{name}' is not supported"))?,
            ))
        }
    };
    if keys.is_empty() {
        return Err("there is no key to bind".into());
    }
    let (mode, prefix) = state.settings.keymap;
    state.keymaps.bind(mode, [prefix, &keys].concat(), binding);
    Ok(())
}

fn control(key: u8) -> u8 {
    if key == b'?' { 0x7f } else { key & 0x1f }
}

/// Such as `Control-a` or `Meta-Rubout`.
fn named_key(spelling: &str) -> Outcome<Vec<u8>> {
    let (mut name, mut keys, mut has_control) = (spelling, Vec::new(), false);
    while let Some((modifier, rest)) = name.split_once('-').filter(|(_, rest)| !rest.is_empty()) {
        match modifier.to_ascii_lowercase().as_str() {
            "c" | "control" | "ctrl" => has_control = true,
            "m" | "meta" => keys.push(ESCAPE),
            _ => break,
        }
        name = rest;
    }
    let key = match (name.to_ascii_lowercase().as_str(), name.as_bytes()) {
        (_, [key]) => *key,
        ("del" | "rubout", _) => 0x7f,
        ("esc" | "escape", _) => ESCAPE,
        ("lfd" | "newline", _) => b'\n',
        ("ret" | "return", _) => b'\r',
        ("space" | "spc", _) => b' ',
        ("tab", _) => b'\t',
        _ => return Err(format!("no key is called '{spelling}'")),
    };
    keys.push(if has_control { control(key) } else { key });
    Ok(keys)
}

/// The keys up to the closing quote, and what follows that.
fn quoted(mut text: &[u8], quote: u8) -> Outcome<(Vec<u8>, &[u8])> {
    let (mut keys, mut has_control) = (Vec::new(), false);
    loop {
        let key;
        (key, text) = match text {
            [] => return Err("a quote is not closed".into()),
            [first, rest @ ..] if *first == quote => return Ok((keys, rest)),
            [b'\\', b'C', b'-', rest @ ..] => {
                (has_control, text) = (true, rest);
                continue;
            }
            [b'\\', b'M', b'-', rest @ ..] => {
                keys.push(ESCAPE);
                text = rest;
                continue;
            }
            [b'\\', b'0'..=b'7', ..] => number(&text[1..], 8, 3),
            [b'\\', b'x', digit, ..] if digit.is_ascii_hexdigit() => number(&text[2..], 16, 2),
            [b'\\', letter, rest @ ..] => {
                let known = b"abdefnrtv".iter().position(|known| known == letter);
                (known.map_or(*letter, |index| b"\x07\x08\x7f\x1b\x0c\n\r\t\x0b"[index]), rest)
            }
            [first, rest @ ..] => (*first, rest),
        };
        keys.push(if std::mem::take(&mut has_control) { control(key) } else { key });
    }
}

fn number(text: &[u8], base: u32, most_digits: usize) -> (u8, &[u8]) {
    let digits = text.iter().take(most_digits).map_while(|digit| char::from(*digit).to_digit(base));
    let (value, count) = digits.fold((0, 0), |(value, count), digit| (value * base + digit, count + 1));
    (value as u8, &text[count..])
}
