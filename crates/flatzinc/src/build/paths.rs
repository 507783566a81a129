//! Reads the text of `mzn_path`, which says where a constraint or a variable comes from.
//!
//! A path is a list of frames with `;` after each, from the model's own item inwards. A frame is
//! `file|line|column|line|column|` and then a loop's `name=value`, or a kind and perhaps a detail.

use lacuna_model::{Frame, FrameKind, Path, Place, Position, Reference};

/// A frame as it is written. One that the compiler has made up has no file.
struct Written<'a> {
    file: &'a str,
    first: Position,
    last: Position,
    what: String,
}

impl<'a> Written<'a> {
    fn new(text: &'a str) -> Option<Self> {
        let mut fields = text.splitn(6, '|');
        let file = fields.next()?;
        let mut number = || fields.next()?.parse().ok();
        let first = Position { line: number()?, column: number()? };
        let last = Position { line: number()?, column: number()? };
        Some(Self { file, first, last, what: fields.next()?.to_owned() })
    }

    fn folder_and_name(&self) -> (&'a str, &'a str) {
        self.file.rsplit_once(['/', '\\']).unwrap_or(("", self.file))
    }

    /// The type of the optional variable, if this is the library's call that splits one.
    fn split_type(&self) -> Option<&str> {
        let splitters = ["ca|opt_internal_", "ca|occurs_internal_", "ca|deopt_internal_"];
        splitters.iter().find_map(|splitter| self.what.strip_prefix(splitter))
    }

    fn frame(&self) -> Frame {
        let kind = match self.what.split_once('=') {
            Some((name, value)) if !name.contains('|') => {
                FrameKind::Turn { name: name.to_owned(), value: value.to_owned() }
            }
            _ => match self.what.split_once('|').unwrap_or((&self.what, "")) {
                ("id", name) => FrameKind::Declaration(name.to_owned()),
                ("vd" | "ac" | "al" | "l", _) | ("ca", "forall") | ("bin", r"'/\'") => {
                    FrameKind::List
                }
                ("ca", "clause" | "exists" | "bool2int") => FrameKind::Choice,
                _ => FrameKind::Other,
            },
        };
        let file = self.folder_and_name().1.to_owned();
        Frame { place: Place { file, first: self.first, last: self.last }, kind }
    }
}

fn frames(text: &str) -> Vec<Written<'_>> {
    let mut frames: Vec<Written> = Vec::new();
    for piece in text.split(';').filter(|piece| !piece.is_empty()) {
        match (Written::new(piece), frames.last_mut()) {
            (Some(frame), _) => frames.push(frame),
            // The value of a loop may hold a `;` of its own.
            (None, Some(last)) => last.what += &format!(";{piece}"),
            (None, None) => {}
        }
    }
    frames
}

/// The path, and the modeller's files on it. Those are the files in the folder of its item.
pub(super) fn read(text: &str) -> (Path, Vec<&str>) {
    let mut frames = frames(text);
    frames.retain(|frame| frame.first.line > 0);
    let folder = frames.first().map(|item| item.folder_and_name().0);
    let (modellers, library): (Vec<_>, Vec<_>) =
        frames.iter().partition(|frame| Some(frame.folder_and_name().0) == folder);
    let path = Path {
        frames: modellers.iter().map(|frame| frame.frame()).collect(),
        splits_optional: library.iter().any(|frame| frame.split_type().is_some()),
    };
    (path, modellers.iter().map(|frame| frame.file).collect())
}

/// The part of a declaration that a variable is, if its path leads straight from one to it.
pub(super) fn reference(text: &str) -> Option<Reference> {
    let frames = frames(text);
    let (item, inner) = frames.split_first()?;
    let mut reference = Reference::new(item.what.strip_prefix("id|")?);
    // A record within an array has a made-up name of its own.
    for frame in inner.iter().filter(|frame| !frame.what.starts_with("id|X_INTRODUCED_")) {
        let position: u32 = frame.what.strip_prefix("il|")?.parse().ok()?;
        reference.positions.push(position as usize);
    }
    (!reference.positions.is_empty()).then_some(reference)
}

/// Whether a variable is the presence or the value of an optional integer.
pub(super) fn is_half(text: &str) -> bool {
    let frames = frames(text);
    let mut outwards = frames.iter().rev();
    outwards.next().is_some_and(|frame| frame.what == "vd")
        && outwards.find(|frame| frame.what.starts_with("ca|")).and_then(Written::split_type)
            == Some("int")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_path_keeps_the_modellers_frames() {
        let text = "/plan/a.mzn|3|12|3|40|ca|forall;/plan/a.mzn|3|20|3|20|city=\"x;y\";\
                    /plan/b.mzn|1|5|1|9|ca|rule;/std/c.mzn|7|1|7|9|i=2;|0|0|0|0|ca|int_le;";
        let (path, files) = read(text);
        let kinds: Vec<_> = path.frames.iter().map(|frame| frame.kind.clone()).collect();
        let turn = FrameKind::Turn { name: "city".into(), value: "\"x;y\"".into() };
        assert_eq!(kinds, [FrameKind::List, turn, FrameKind::Other]);
        assert_eq!(path.statement().unwrap().place.file, "b.mzn");
        assert!(files.contains(&"/plan/b.mzn") && !files.contains(&"/std/c.mzn"));
    }

    #[test]
    fn only_a_declared_variable_has_a_reference() {
        let entry = reference("a.mzn|2|9|2|13|id|start;|0|0|0|0|il|2;");
        assert_eq!(entry.unwrap().to_string(), "start[#3]");
        assert_eq!(reference("a.mzn|2|9|2|13|id|end;a.mzn|2|1|2|13|vd;"), None);
    }
}
