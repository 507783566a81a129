//! Where a model's constraints and variables come from, in the modeller's terms.

use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::Arc;

use crate::{Map, Var};

/// What a file says about its source.
#[derive(Clone, Debug, Default)]
pub struct Origins {
    /// The file's constraint items, in order. The model's other constraints come from declarations.
    pub calls: Vec<Call>,
    /// The variables that the modeller has named.
    pub names: Map<Var, String>,
    /// For each variable whose values are those of an enum: their names, from 1 on.
    pub members: Map<Var, Arc<[String]>>,
    /// The paths of the modeller's files.
    pub files: BTreeSet<String>,
    /// Whether the compiler has kept simple bounds as constraints, rather than fold them into domains.
    pub keeps_bounds: bool,
}

/// One constraint item.
#[derive(Clone, Debug, Default)]
pub struct Call {
    /// The places of the model's constraints that it has become.
    pub constraints: Range<usize>,
    /// Its predicate.
    pub predicate: String,
    /// The names that the modeller has given: the constraint's, and then the expression's.
    pub names: Vec<String>,
    /// Where the modeller's constraint stands.
    pub place: Option<Place>,
    /// The loops around it.
    pub loops: Vec<Turn>,
    /// The variable that it is there to define.
    pub defines: Option<Var>,
}

/// One turn of a loop.
#[derive(Clone, Debug)]
pub struct Turn {
    /// Where the loop's variable is declared.
    pub place: Place,
    /// Its name.
    pub name: String,
    /// Its value.
    pub value: String,
}

/// A place in a source file.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Place {
    /// The file's name, without its folder.
    pub file: String,
    /// From 1.
    pub line: u32,
    /// From 1.
    pub column: u32,
}
