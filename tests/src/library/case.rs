//! One random model under construction: its variables, and arguments in all the forms that they take.

use std::rc::Rc;

use fastrand::Rng;

/// The value of an optional integer that is `<>`.
pub(super) const ABSENT: i64 = i64::MIN;
/// A set is a mask of bits. The lowest stands for this element.
pub(super) const LEAST_ELEMENT: i64 = -1;
/// Past this many assignments, arguments reuse variables or are constants.
const MAX_ASSIGNMENTS: usize = 400;

/// A value for each variable, in the order of declaration. A Boolean is 0 or 1.
pub(super) type Values = [i64];

/// An expression: its text, and its value.
#[derive(Clone)]
pub(super) struct Expr {
    pub(super) text: String,
    value: Rc<dyn Fn(&Values) -> i64>,
}

impl Expr {
    fn new(text: String, value: impl Fn(&Values) -> i64 + 'static) -> Self {
        Self { text, value: Rc::new(value) }
    }

    pub(super) fn constant(value: i64) -> Self {
        let text = if value == ABSENT { "<>".into() } else { value.to_string() };
        Self::new(text, move |_| value)
    }

    pub(super) fn of(&self, values: &Values) -> i64 {
        (self.value)(values)
    }
}

/// The value of each expression.
pub(super) fn all(exprs: &[Expr], values: &Values) -> Vec<i64> {
    exprs.iter().map(|expr| expr.of(values)).collect()
}

/// The elements of a set, ascending.
pub(super) fn elements(mask: i64) -> Vec<i64> {
    (0..8).filter(|bit| mask >> bit & 1 == 1).map(|bit| LEAST_ELEMENT + bit).collect()
}

/// A set literal.
pub(super) fn set_text(elements: &[i64]) -> String {
    format!("{elements:?}").replace('[', "{").replace(']', "}")
}

/// A constraint: the files that it needs, its text, and its definition.
pub(super) struct Call {
    pub(super) includes: &'static str,
    text: String,
    holds: Box<dyn Fn(&Values) -> bool>,
    /// Whether it can stand anywhere but at the top of a constraint item.
    pub(super) is_reifiable: bool,
}

impl Call {
    pub(super) fn new(
        includes: &'static str,
        text: String,
        holds: impl Fn(&Values) -> bool + 'static,
    ) -> Self {
        Self { includes, text, holds: Box::new(holds), is_reifiable: true }
    }

    pub(super) fn reifiable_if(self, is_reifiable: bool) -> Self {
        Self { is_reifiable, ..self }
    }
}

/// The index set that some arrays share.
#[derive(Clone)]
pub(super) struct Indices {
    pub(super) first: i64,
    pub(super) length: usize,
    pub(super) text: String,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Int,
    Optional,
    Bool,
    Set,
}

struct Variable {
    kind: Kind,
    /// Those that its domain and its side constraint leave.
    values: Vec<i64>,
}

pub(super) struct Case {
    pub(super) rng: Rng,
    variables: Vec<Variable>,
    declarations: Vec<String>,
    /// The side constraints that come before the call, and those that come after it.
    sides: [String; 2],
}

/// A whole model, with the right answer.
pub(super) struct Finished {
    pub(super) model: String,
    /// The text of each.
    pub(super) solutions: Vec<String>,
    /// Whether the model's search must find them in that order.
    pub(super) is_ordered: bool,
}

/// How early a search comes to a value. A set first takes in its least, or its greatest, element.
fn rank(kind: Kind, value: i64, is_ascending: bool) -> i64 {
    match (kind, is_ascending) {
        (Kind::Set, true) => -i64::from((value as u8).reverse_bits()),
        (_, true) => value,
        (_, false) => value.saturating_neg(),
    }
}

fn show(kind: Kind, value: i64) -> String {
    match kind {
        Kind::Bool => (value == 1).to_string(),
        Kind::Set => format!("{:?}", elements(value)),
        Kind::Int | Kind::Optional => Expr::constant(value).text,
    }
}

impl Case {
    pub(super) fn new(seed: u64) -> Self {
        let (variables, declarations, sides) = Default::default();
        Self { rng: Rng::with_seed(seed), variables, declarations, sides }
    }

    pub(super) fn chance(&mut self, one_in: usize) -> bool {
        self.rng.usize(..one_in) == 0
    }

    fn has_room(&self) -> bool {
        self.variables.iter().map(|variable| variable.values.len()).product::<usize>()
            < MAX_ASSIGNMENTS
    }

    fn variable(place: usize) -> Expr {
        Expr::new(format!("x{place}"), move |values| values[place])
    }

    /// A new variable. Now and then a side constraint fixes it, which MiniZinc may see or not.
    fn declare(&mut self, kind: Kind, domain: &str, mut values: Vec<i64>) -> Expr {
        let variable = Self::variable(self.variables.len());
        self.declarations.push(format!("var {domain}: {};", variable.text));
        if self.chance(6) {
            let value = values[self.rng.usize(..values.len())];
            let text =
                if kind == Kind::Set { set_text(&elements(value)) } else { show(kind, value) };
            self.sides[self.rng.usize(..2)] += &format!("constraint {} = {text};\n", variable.text);
            values = vec![value];
        }
        self.variables.push(Variable { kind, values });
        variable
    }

    /// Now and then, and whenever the model is full: a variable that has been declared and that fits.
    fn reuse(&mut self, kind: Kind, fits: impl Fn(i64) -> bool) -> Option<Expr> {
        if self.has_room() && !self.chance(6) {
            return None;
        }
        let suits = |place: &usize| {
            let variable = &self.variables[*place];
            variable.kind == kind
                && variable.values.len() > 1
                && variable.values.iter().all(|&value| fits(value))
        };
        let places: Vec<_> = (0..self.variables.len()).filter(suits).collect();
        self.rng.choice(places).map(Self::variable)
    }

    /// Two to four values from `least` to `most`, perhaps with holes.
    fn domain(&mut self, least: i64, most: i64) -> Vec<i64> {
        let mut values: Vec<_> = (least..=most).collect();
        self.rng.shuffle(&mut values);
        values.truncate(self.rng.usize(2..=4));
        values.sort_unstable();
        values
    }

    /// An integer from `least` to `most`: a constant, a variable or a shifted one.
    pub(super) fn int(&mut self, least: i64, most: i64) -> Expr {
        if let Some(variable) = self.reuse(Kind::Int, |value| (least..=most).contains(&value)) {
            return variable;
        }
        if !self.has_room() || self.chance(5) {
            return Expr::constant(self.rng.i64(least..=most));
        }
        let shift = if self.chance(8) { 2 } else { 0 };
        let values = self.domain(least - shift, most - shift);
        let variable = self.declare(Kind::Int, &set_text(&values), values);
        if shift == 0 {
            return variable;
        }
        Expr::new(format!("{} + {shift}", variable.text), move |values| variable.of(values) + shift)
    }

    /// The same, but more often a constant, as lengths and demands are.
    pub(super) fn size(&mut self, least: i64, most: i64) -> Expr {
        if self.chance(3) {
            self.int(least, most)
        } else {
            Expr::constant(self.rng.i64(least..=most))
        }
    }

    pub(super) fn bool(&mut self) -> Expr {
        if let Some(variable) = self.reuse(Kind::Bool, |_| true) {
            return variable;
        }
        if !self.has_room() || self.chance(6) {
            let value = self.rng.bool();
            return Expr::new(value.to_string(), move |_| value.into());
        }
        self.declare(Kind::Bool, "bool", vec![0, 1])
    }

    /// An optional integer, in one of the ways to write one.
    pub(super) fn optional(&mut self, least: i64, most: i64) -> Expr {
        match self.rng.u8(..8) {
            0 => Expr::constant(ABSENT),
            1 => self.int(least, most),
            2 | 3 => {
                let (machine, wanted) = (self.int(1, 3), self.rng.i64(1..=3));
                let start = self.int(least, most);
                let text =
                    format!("if {} = {wanted} then {} else <> endif", machine.text, start.text);
                Expr::new(text, move |values| {
                    if machine.of(values) == wanted { start.of(values) } else { ABSENT }
                })
            }
            _ => {
                if let Some(variable) = self.reuse(Kind::Optional, |_| true) {
                    return variable;
                }
                let mut values = self.domain(least, most);
                values.truncate(3);
                let domain = format!("opt {}", set_text(&values));
                values.push(ABSENT);
                self.declare(Kind::Optional, &domain, values)
            }
        }
    }

    pub(super) fn set(&mut self) -> Expr {
        if let Some(variable) = self.reuse(Kind::Set, |_| true) {
            return variable;
        }
        let mask = self.rng.i64(0..32);
        if !self.has_room() || self.chance(4) || mask.count_ones() > 3 {
            return Expr::new(set_text(&elements(mask)), move |_| mask);
        }
        let subsets = (0..=mask).filter(|subset| subset & !mask == 0).collect();
        self.declare(Kind::Set, &format!("set of {}", set_text(&elements(mask))), subsets)
    }

    /// So many arguments of one kind.
    pub(super) fn several(
        &mut self,
        count: usize,
        mut make: impl FnMut(&mut Self) -> Expr,
    ) -> Vec<Expr> {
        (0..count).map(|_| make(self)).collect()
    }

    /// A length for some arrays, from `least` to 4.
    pub(super) fn length(&mut self, least: usize) -> usize {
        [0, 1, 2, 2, 2, 3, 3, 3, 3, 4][self.rng.usize(..10)].max(least)
    }

    /// A range of this length, which may begin anywhere.
    pub(super) fn range(&mut self, length: usize) -> Indices {
        let first = if length == 0 || self.rng.bool() { 1 } else { self.rng.i64(-2..=3) };
        Indices { first, length, text: format!("{first}..{}", first + length as i64 - 1) }
    }

    /// A range, or now and then an enum.
    pub(super) fn indices(&mut self, length: usize) -> Indices {
        if length == 0 || !self.chance(6) {
            return self.range(length);
        }
        let name = format!("E{}", self.declarations.len());
        let members: Vec<_> = (0..length).map(|place| format!("{name}_{place}")).collect();
        self.declarations.push(format!("enum {name} = {{{}}};", members.join(", ")));
        Indices { first: 1, length, text: name }
    }

    /// The text of an array with entries of a type, written in place or given a name.
    pub(super) fn array(&mut self, kind: &str, indices: &Indices, entries: &[Expr]) -> String {
        let texts: Vec<_> = entries.iter().map(|entry| &*entry.text).collect();
        let mut text = format!("[{}]", texts.join(", "));
        if !texts.is_empty() && texts.iter().all(|&text| text == "<>") {
            // The oldest MiniZinc cannot tell the type of `[<>]`.
            text = format!("[nothing | i in 1..{}]", texts.len());
        }
        if indices.text != format!("1..{}", indices.length) {
            text = format!("array1d({}, {text})", indices.text);
        }
        let shows_its_type = texts.iter().any(|text| !text.ends_with("<>") && *text != "{}");
        if shows_its_type && self.rng.bool() {
            return text;
        }
        let name = format!("a{}", self.declarations.len());
        self.declarations.push(format!("array [{}] of {kind}: {name} = {text};", indices.text));
        name
    }

    /// The model, with the call plain, negated or reified.
    pub(super) fn finish(mut self, call: &Call) -> Finished {
        /// The text before the call, and whether its truth and that of a Boolean go together.
        type Context = (&'static str, fn(bool, bool) -> bool);
        let contexts: [Context; 6] = [
            ("", |holds, _| holds),
            ("", |holds, _| holds),
            ("not ", |holds, _| !holds),
            ("RESULT <-> ", |holds, result| holds == result),
            ("RESULT -> ", |holds, result| holds || !result),
            ("RESULT <- ", |holds, result| !holds || result),
        ];
        let (prefix, agrees) = contexts[if call.is_reifiable { self.rng.usize(..6) } else { 0 }];
        let result = self.declare(Kind::Bool, "bool", vec![0, 1]);

        let mut assignments = vec![Vec::new()];
        for variable in &self.variables {
            let longer = |values: &Vec<i64>| -> Vec<_> {
                variable.values.iter().map(|&value| [&values[..], &[value]].concat()).collect()
            };
            assignments = assignments.iter().flat_map(longer).collect();
        }
        assignments.retain(|values| agrees((call.holds)(values), result.of(values) == 1));
        // A search annotation says nothing of where `<>` comes.
        let is_ordered = self.variables.iter().all(|variable| variable.kind != Kind::Optional);
        let is_ascending = self.rng.bool();
        assignments.sort_by_cached_key(|values| {
            let pairs = self.variables.iter().zip(values);
            pairs
                .map(|(variable, &value)| rank(variable.kind, value, is_ascending))
                .collect::<Vec<_>>()
        });
        let line = |values: &Vec<i64>| {
            let pairs = self.variables.iter().zip(values);
            pairs.map(|(variable, &value)| show(variable.kind, value)).collect::<Vec<_>>().join(" ")
        };
        let solutions = assignments.iter().map(line).collect();
        let mut model = self.text(call, &prefix.replace("RESULT", &result.text));
        if is_ordered {
            model += &self.search(if is_ascending { "indomain_min" } else { "indomain_max" });
        }
        Finished { model, solutions, is_ordered }
    }

    /// A solve item that takes the variables in order.
    fn search(&self, choice: &str) -> String {
        let step = |(place, variable): (usize, &Variable)| {
            let kind = match variable.kind {
                Kind::Set => "set",
                Kind::Bool => "bool",
                Kind::Int | Kind::Optional => "int",
            };
            format!("{kind}_search([x{place}], input_order, {choice}, complete)")
        };
        let steps: Vec<_> = self.variables.iter().enumerate().map(step).collect();
        format!("solve :: seq_search([{}]) satisfy;\n", steps.join(", "))
    }

    fn text(&self, call: &Call, prefix: &str) -> String {
        let includes: String = call
            .includes
            .split_whitespace()
            .map(|file| format!("include \"{file}.mzn\";\n"))
            .collect();
        let shown =
            self.variables.iter().enumerate().map(|(place, variable)| match variable.kind {
                Kind::Set => format!("\\([element | element in fix(x{place})])"),
                _ => format!("\\(x{place})"),
            });
        let (declarations, [before, after]) = (self.declarations.join("\n"), &self.sides);
        let output = shown.collect::<Vec<_>>().join(" ");
        format!(
            "{includes}opt int: nothing = <>;\n{declarations}\n{before}constraint {prefix}({});\n{after}output [\"{output}\\n\"];\n",
            call.text
        )
    }
}
