//! Mends the layouts of `prettyplease` that hurt generated code most. Only white space and trailing commas change.

const INDENT: usize = 4;
const WIDTH: usize = 120;

fn indent_of(line: &str) -> usize {
    line.len() - line.trim_start().len()
}

pub fn lines(text: &str) -> Vec<String> {
    let mut lines: Vec<&str> = text.lines().collect();
    let (mut tidied, mut next) = (Vec::<String>::new(), 0);
    while let Some(line) = lines.get(next).copied() {
        next += 1;
        let (code, indent) = (line.trim_start(), indent_of(line));
        if let Some(last) = tidied.last_mut().filter(|last| is_open_pattern(last) && last.len() + code.len() < WIDTH) {
            if code.starts_with(']') {
                last.pop();
            } else {
                last.push(' ');
            }
            last.push_str(code);
        } else if let Some(last) =
            tidied.last_mut().filter(|last| last.trim_start() == ")" && code.starts_with(".clone()"))
        {
            last.push_str(code);
        } else if let Some(count) = lone_call(code, indent, &lines[next..]) {
            tidied.push(format!("{line}{}", lines[next].trim_start()));
            lines[next..next + count].iter_mut().for_each(|line| *line = &line[INDENT..]);
            next += 1;
        } else {
            tidied.push(line.to_owned());
        }
    }
    tidied
}

/// `[a, b,`: the start of an array pattern, which would get a line for each name.
fn is_open_pattern(line: &str) -> bool {
    let code = line.trim_start();
    let names = code.strip_prefix("let ").unwrap_or(code).strip_prefix('[').filter(|names| names.ends_with(','));
    names.is_some_and(|names| names.chars().all(|character| character.is_alphanumeric() || "_, ".contains(character)))
}

/// The number of lines in the one method call that follows a bare path, and would stand on a line of its own.
fn lone_call(code: &str, indent: usize, following: &[&str]) -> Option<usize> {
    let is_step = |line: &&str| indent_of(line) == indent + INDENT && line.trim_start().starts_with('.');
    let is_path = code.chars().all(|character| character.is_alphanumeric() || "_:".contains(character));
    if !is_path || !following.first().is_some_and(is_step) {
        return None;
    }
    let call = following.iter().copied().take_while(|line| indent_of(line) >= indent + INDENT);
    (call.clone().filter(is_step).count() == 1).then(|| call.count())
}
