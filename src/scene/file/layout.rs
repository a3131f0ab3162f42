//! RON text, with whatever fits on a line kept on one.

const WIDTH: usize = 100;

pub(super) enum Node {
    Word(String),
    /// What opens it, its members with any names, and what closes it.
    Group(String, Vec<(Option<String>, Node)>, char),
}

impl Node {
    pub(super) fn number(value: f64) -> Self {
        let text = format!("{value:?}");
        Self::Word(text.strip_suffix(".0").filter(|&whole| whole != "-0").unwrap_or(&text).to_owned())
    }

    pub(super) fn text(text: &str) -> Self {
        let mut quoted = String::from('"');
        for letter in text.chars() {
            match letter {
                '"' | '\\' => quoted.extend(['\\', letter]),
                _ if letter.is_control() => quoted.extend(letter.escape_default()),
                _ => quoted.push(letter),
            }
        }
        Self::Word(quoted + "\"")
    }

    pub(super) fn tuple(members: impl IntoIterator<Item = Self>) -> Self {
        Self::Group("(".to_owned(), members.into_iter().map(|member| (None, member)).collect(), ')')
    }

    pub(super) fn list(members: impl IntoIterator<Item = Self>) -> Self {
        Self::Group("[".to_owned(), members.into_iter().map(|member| (None, member)).collect(), ']')
    }

    pub(super) fn record(members: Vec<(&str, Self)>) -> Self {
        Self::Group(
            "(".to_owned(),
            members.into_iter().map(|(name, member)| (Some(name.to_owned()), member)).collect(),
            ')',
        )
    }

    /// As the contents of an enum's variant.
    pub(super) fn named(self, variant: &str) -> Self {
        match self {
            Self::Word(word) => Self::Word(format!("{variant}({word})")),
            Self::Group(open, members, close) => Self::Group(format!("{variant}{open}"), members, close),
        }
    }

    pub(super) fn on_one_line(&self) -> String {
        match self {
            Self::Word(word) => word.clone(),
            Self::Group(open, members, close) => {
                let members: Vec<_> = members
                    .iter()
                    .map(|(name, member)| label(name.as_deref()) + &member.on_one_line())
                    .collect();
                format!("{open}{}{close}", members.join(", "))
            }
        }
    }

    /// With `indent` spaces before its lines, of which the first already has `used` more characters.
    pub(super) fn laid_out(&self, indent: usize, used: usize) -> String {
        let line = self.on_one_line();
        match self {
            Self::Group(..) if indent + used + line.len() < WIDTH && indent > 0 => line,
            Self::Word(_) => line,
            Self::Group(open, members, close) => {
                let mut text = format!("{open}\n");
                for (name, member) in members {
                    let label = label(name.as_deref());
                    text += &format!(
                        "{:width$}{label}{},\n",
                        "",
                        member.laid_out(indent + 4, label.len()),
                        width = indent + 4
                    );
                }
                format!("{text}{:indent$}{close}", "")
            }
        }
    }
}

fn label(name: Option<&str>) -> String {
    name.map_or_else(String::new, |name| format!("{name}: "))
}
