//! Where a model's constraints and variables come from, in the modeller's terms.

use std::collections::BTreeSet;
use std::fmt;
use std::ops::Range;

use crate::{Map, Var};

/// What a file says about its source.
#[derive(Clone, Debug, Default)]
pub struct Origins {
    /// The file's constraint items, in order. The model's other constraints come from declarations.
    pub calls: Vec<Call>,
    /// The variables that the modeller has declared. Each name holds the text of its reference.
    pub names: Map<Var, String>,
    /// The part of a declaration that each of those variables is.
    pub references: Map<Var, Reference>,
    /// Where the compiler has introduced each of the other variables.
    pub introduced: Map<Var, Path>,
    /// Those of them that stand for an optional integer.
    pub halves: Map<Var, Half>,
    /// The paths of the modeller's files.
    pub files: BTreeSet<String>,
    /// Whether the compiler has kept simple bounds as constraints, rather than fold them into domains.
    pub keeps_bounds: bool,
}

impl Origins {
    /// The number of the call that has made the model's constraint in this place.
    pub fn call_of(&self, constraint: usize) -> usize {
        self.calls.partition_point(|call| call.constraints.end <= constraint)
    }
}

/// One of the two variables into which the compiler splits an optional one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Half {
    /// Whether it occurs.
    Presence,
    /// Its value if it does.
    Value,
}

/// One constraint item.
#[derive(Clone, Debug, Default)]
pub struct Call {
    /// The places of the model's constraints that it has become.
    pub constraints: Range<usize>,
    /// Its predicate.
    pub predicate: String,
    /// The name that the modeller has given to the `constraint` item.
    pub item_name: Option<String>,
    /// The name that the modeller has given to an expression within the item.
    pub expression_name: Option<String>,
    /// Where it comes from.
    pub path: Path,
    /// The variable that it is there to define.
    pub defines: Option<Var>,
}

/// A declared variable, or a part of one, as far as FlatZinc tells.
///
/// ```
/// # use lacuna_model::Reference;
/// let mut entry = Reference { positions: vec![23], ..Reference::new("shift") };
/// assert_eq!(entry.to_string(), "shift[#24]");
/// entry.indices = vec![2, 10];
/// assert_eq!(entry.to_string(), "shift[2,10]");
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Reference {
    /// The name that is declared.
    pub declaration: String,
    /// Its position, from 0, in each array, record or tuple around it, from the outermost on.
    pub positions: Vec<usize>,
    /// Its indices in the array, if FlatZinc gives the index sets.
    pub indices: Vec<i64>,
    /// For a set: the element whose presence the variable stands for.
    pub element: Option<i64>,
}

impl Reference {
    /// The whole of a declaration.
    pub fn new(declaration: &str) -> Self {
        Self { declaration: declaration.to_owned(), ..Self::default() }
    }
}

impl fmt::Display for Reference {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let mut name = self.declaration.clone();
        if self.indices.is_empty() {
            name.extend(self.positions.iter().map(|position| format!("[#{}]", position + 1)));
        } else {
            let indices: Vec<_> = self.indices.iter().map(i64::to_string).collect();
            name += &format!("[{}]", indices.join(","));
        }
        match self.element {
            Some(element) => write!(out, "({element} in {name})"),
            None => out.write_str(&name),
        }
    }
}

/// The expressions that the compiler was in when it made a constraint or a variable.
#[derive(Clone, Debug, Default)]
pub struct Path {
    /// Those in the modeller's files, from the item inwards. There are none without `--keep-paths`.
    pub frames: Vec<Frame>,
    /// Whether it was splitting an optional variable into a presence and a value.
    pub splits_optional: bool,
}

impl Path {
    /// Where the modeller's item stands.
    pub fn place(&self) -> Option<&Place> {
        self.frames.first().map(|frame| &frame.place)
    }

    /// The first expression that is more than a list of constraints, such as the body of a `forall`.
    pub fn statement(&self) -> Option<&Frame> {
        self.frames.iter().find(|frame| frame.kind.is_expression())
    }

    /// Whether it ends within an operand that may be true or false, such as one side of a `\/`.
    pub fn ends_in_test(&self) -> bool {
        let choice = self.frames.iter().find(|frame| frame.kind == FrameKind::Choice);
        choice.zip(self.frames.last()).is_some_and(|(choice, last)| choice.place != last.place)
    }
}

/// One expression on a path.
#[derive(Clone, Debug)]
pub struct Frame {
    /// Where it stands.
    pub place: Place,
    /// What it is.
    pub kind: FrameKind,
}

/// The kinds of expression that a report tells apart.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum FrameKind {
    /// The declaration of this name.
    Declaration(String),
    /// One that only gathers others: a `forall`, a comprehension, a conjunction or a `let`.
    List,
    /// One turn of a loop.
    Turn {
        /// The loop's variable.
        name: String,
        /// Its value, which is a number for a member of an enum.
        value: String,
    },
    /// One whose operands may be true or false, such as a disjunction.
    Choice,
    /// Any other.
    Other,
}

impl FrameKind {
    /// Whether it says something itself, rather than only lead to expressions that do.
    pub fn is_expression(&self) -> bool {
        matches!(self, Self::Choice | Self::Other)
    }
}

/// A stretch of a source file.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Place {
    /// The file's name, without its folder.
    pub file: String,
    /// Its first character.
    pub first: Position,
    /// Its last character.
    pub last: Position,
}

/// Where a character stands in a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Position {
    /// From 1.
    pub line: u32,
    /// From 1, in characters.
    pub column: u32,
}
