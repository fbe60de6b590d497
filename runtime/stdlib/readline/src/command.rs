//! What a key can be bound to, by the names that init files use.

macro_rules! commands {
    ($($command:ident $($name:literal)+,)*) => {
        #[derive(Clone, Copy, PartialEq)]
        pub enum Command {
            $($command,)*
        }

        impl Command {
            pub fn named(name: &str) -> Option<Self> {
                match name.to_ascii_lowercase().as_str() {
                    $($($name)|+ => Some(Command::$command),)*
                    _ => None,
                }
            }
        }
    };
}

commands! {
    Abort "abort",
    Accept "accept-line",
    BackwardChar "backward-char",
    BackwardDeleteChar "backward-delete-char",
    BackwardKillWord "backward-kill-word",
    BackwardWord "backward-word",
    BeginningOfHistory "beginning-of-history",
    BeginningOfLine "beginning-of-line",
    CapitalizeWord "capitalize-word",
    CharacterSearch "character-search",
    CharacterSearchBackward "character-search-backward",
    ClearScreen "clear-screen" "clear-display",
    Complete "complete",
    DeleteChar "delete-char",
    DeleteHorizontalSpace "delete-horizontal-space",
    DigitArgument "digit-argument",
    DowncaseWord "downcase-word",
    EmacsMode "emacs-editing-mode",
    EndOfHistory "end-of-history",
    EndOfLine "end-of-line",
    ExchangePointAndMark "exchange-point-and-mark",
    ForwardChar "forward-char",
    ForwardSearchHistory "forward-search-history",
    ForwardWord "forward-word",
    HistorySearchBackward "history-search-backward",
    HistorySearchForward "history-search-forward",
    InsertComment "insert-comment",
    InsertCompletions "insert-completions",
    KillLine "kill-line",
    KillToStart "backward-kill-line" "unix-line-discard",
    KillWholeLine "kill-whole-line",
    KillWord "kill-word",
    MenuComplete "menu-complete",
    MenuCompleteBackward "menu-complete-backward",
    NextHistory "next-history",
    PossibleCompletions "possible-completions",
    PreviousHistory "previous-history",
    QuotedInsert "quoted-insert",
    Redraw "redraw-current-line",
    ReverseSearchHistory "reverse-search-history",
    RevertLine "revert-line",
    SelfInsert "self-insert",
    SetMark "set-mark",
    TabInsert "tab-insert",
    TransposeChars "transpose-chars",
    TransposeWords "transpose-words",
    Undo "undo",
    UnixWordRubout "unix-word-rubout",
    UpcaseWord "upcase-word",
    ViCommandMode "vi-movement-mode",
    ViMode "vi-editing-mode" "vi-insertion-mode",
    Yank "yank",
    YankLastArgument "yank-last-arg",
    YankPop "yank-pop",
}
