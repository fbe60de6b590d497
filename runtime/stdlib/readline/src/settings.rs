//! The variables that `set` changes.

use crate::keymap::Mode;

#[derive(Clone)]
pub struct Settings {
    /// The mode in which a line starts.
    pub mode: Mode,
    /// Where new bindings go, and the keys that come before theirs.
    pub keymap: (Mode, &'static [u8]),
    pub bell: &'static [u8],
    pub comment: Vec<u8>,
    pub history_size: Option<usize>,
    pub key_timeout: i32,
    pub query_items: usize,
    pub disables_completion: bool,
    pub ignores_case: bool,
    pub lists_across: bool,
    pub lists_if_ambiguous: bool,
    pub lists_if_unmodified: bool,
    pub marks_directories: bool,
    pub matches_hidden_files: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Settings {
            mode: Mode::Emacs,
            keymap: (Mode::Emacs, b""),
            bell: b"\x07",
            comment: b"#".into(),
            history_size: None,
            key_timeout: 500,
            query_items: 100,
            disables_completion: false,
            ignores_case: false,
            lists_across: false,
            lists_if_ambiguous: false,
            lists_if_unmodified: false,
            marks_directories: true,
            matches_hidden_files: true,
        }
    }
}

/// The switches that can only be set to what the editor does anyway.
const ALWAYS_ON: &str = "input-meta mark-symlinked-directories meta-flag output-meta revert-all-at-newline";
const ALWAYS_OFF: &str = "blink-matching-paren colored-completion-prefix colored-stats completion-map-case \
    convert-meta enable-active-region enable-bracketed-paste enable-keypad enable-meta-key expand-tilde \
    history-preserve-point horizontal-scroll-mode mark-modified-lines menu-complete-display-prefix page-completions \
    show-mode-in-prompt skip-completed-text visible-stats";

impl Settings {
    /// Fails with the reason.
    pub fn set(&mut self, name: &str, value: &str) -> Result<(), String> {
        let (name, word) = (name.to_ascii_lowercase(), value.split_whitespace().next().unwrap_or("").to_lowercase());
        let is_on = matches!(word.as_str(), "" | "on" | "1");
        let number = || word.parse::<i32>().map_err(|_| format!("{name} must be a number"));
        let is_among = |names: &str| names.split(' ').any(|listed| listed == name);
        match (name.as_str(), word.as_str()) {
            ("editing-mode", "emacs") => (self.mode, self.keymap) = (Mode::Emacs, (Mode::Emacs, &b""[..])),
            ("editing-mode", "vi") => (self.mode, self.keymap) = (Mode::ViInsert, (Mode::ViInsert, &b""[..])),
            ("keymap", "emacs" | "emacs-standard") => self.keymap = (Mode::Emacs, b""),
            ("keymap", "emacs-meta") => self.keymap = (Mode::Emacs, b"\x1b"),
            ("keymap", "emacs-ctlx") => self.keymap = (Mode::Emacs, b"\x18"),
            ("keymap", "vi-insert") => self.keymap = (Mode::ViInsert, b""),
            ("keymap", "vi" | "vi-command" | "vi-move") => self.keymap = (Mode::ViCommand, b""),
            ("bell-style", "none" | "off") => self.bell = b"",
            ("bell-style", "audible" | "on" | "") => self.bell = b"\x07",
            ("bell-style" | "editing-mode" | "keymap", _) => return Err(format!("{name} cannot be '{word}'")),
            ("comment-begin", _) => self.comment = value.trim_matches('"').into(),
            ("completion-ignore-case", _) => self.ignores_case = is_on,
            ("completion-query-items", _) => self.query_items = number()?.try_into().unwrap_or(0),
            ("disable-completion", _) => self.disables_completion = is_on,
            ("history-size", _) => self.history_size = number()?.try_into().ok(),
            ("keyseq-timeout", _) => self.key_timeout = Some(number()?).filter(|time| *time > 0).unwrap_or(-1),
            ("mark-directories", _) => self.marks_directories = is_on,
            ("match-hidden-files", _) => self.matches_hidden_files = is_on,
            ("print-completions-horizontally", _) => self.lists_across = is_on,
            ("show-all-if-ambiguous", _) => self.lists_if_ambiguous = is_on,
            ("show-all-if-unmodified", _) => self.lists_if_unmodified = is_on,
            _ if is_among(if is_on { ALWAYS_ON } else { ALWAYS_OFF }) => {}
            _ if is_among(ALWAYS_ON) => return Err(format!("{name} can only be on")),
            _ if is_among(ALWAYS_OFF) => return Err(format!("{name} can only be off")),
            _ => return Err(format!("the variable '{name}' is not supported")),
        }
        Ok(())
    }
}
