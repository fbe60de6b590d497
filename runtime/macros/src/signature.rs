//! Reads a signature written in Python's syntax.

pub struct Signature {
    pub name: String,
    /// The parameter list with its parentheses.
    pub text: String,
    pub parameters: Vec<Parameter>,
    pub positional_only: usize,
    pub positional: usize,
}

pub enum Parameter {
    Named { name: String, default: Option<String> },
    StarArgs,
    StarKwargs,
}

impl Signature {
    pub fn parse(source: &str) -> Option<Self> {
        let (name, rest) = source.split_once('(')?;
        let mut signature = Signature {
            name: name.to_owned(),
            text: format!("({rest}"),
            parameters: Vec::new(),
            positional_only: 0,
            positional: 0,
        };
        let mut keyword_only = false;
        for part in rest.strip_suffix(')')?.split(", ").filter(|part| !part.is_empty()) {
            match part {
                "/" => signature.positional_only = signature.positional,
                "*" => keyword_only = true,
                _ if part.starts_with("**") => signature.parameters.push(Parameter::StarKwargs),
                _ if part.starts_with('*') => {
                    keyword_only = true;
                    signature.parameters.push(Parameter::StarArgs);
                }
                _ => {
                    let (name, default) = part.split_once('=').map_or((part, None), |(n, d)| (n, Some(d.to_owned())));
                    signature.parameters.push(Parameter::Named { name: name.to_owned(), default });
                    signature.positional += usize::from(!keyword_only);
                }
            }
        }
        if signature.receiver().is_some() {
            signature.positional_only = signature.positional_only.max(1);
        }
        Some(signature)
    }

    /// `self` or `cls`, if one of them comes first.
    pub fn receiver(&self) -> Option<&str> {
        match self.parameters.first() {
            Some(Parameter::Named { name, .. }) if name == "self" || name == "cls" => Some(name),
            _ => None,
        }
    }
}
