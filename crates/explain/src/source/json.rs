//! Reads data in JSON as the assignments that it stands for.

use serde_json::{Map, Value};

use super::expression::Expression;

/// Each parameter with its value. There are none if the text is not an object.
pub(super) fn assignments(text: &str) -> Vec<(String, Expression)> {
    let data: Map<String, Value> = serde_json::from_str(text).unwrap_or_default();
    data.into_iter().map(|(name, value)| (name, expression(&value))).collect()
}

fn expression(value: &Value) -> Expression {
    match value {
        Value::Null => Expression::Unknown,
        Value::Bool(truth) => Expression::Number(i64::from(*truth)),
        Value::Number(number) => number.as_i64().map_or(Expression::Unknown, Expression::Number),
        Value::String(member) => Expression::Name(member.clone()),
        Value::Array(entries) => Expression::Array(entries.iter().map(expression).collect()),
        Value::Object(fields) => {
            match (fields.len(), fields.get("set"), fields.get("c"), fields.get("e")) {
                (1, Some(Value::Array(elements)), ..) => set(elements),
                (1, _, _, Some(member @ Value::String(_))) => expression(member),
                (2, _, Some(Value::String(constructor)), Some(argument)) => {
                    Expression::Call(constructor.clone(), vec![expression(argument)])
                }
                _ => Expression::Unknown,
            }
        }
    }
}

/// A set lists its elements, and a pair among them is a range.
fn set(elements: &[Value]) -> Expression {
    if !elements.iter().any(Value::is_array) {
        return Expression::Set(elements.iter().map(expression).collect());
    }
    let range = |element: &Value| match element.as_array().map(Vec::as_slice) {
        Some([from, to]) => Expression::binary(expression(from), "..", expression(to)),
        _ => Expression::Set(vec![expression(element)]),
    };
    let ranges = Expression::Array(elements.iter().map(range).collect());
    Expression::Call("array_union".into(), vec![ranges])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_string_is_one_member_whatever_it_holds() {
        let members = ["PO-1", "a, b}; é"].map(|name| Expression::Name(name.into()));
        assert_eq!(
            assignments(r#"{"ORDER": [{"e": "PO-1"}, "a, b}; \u00e9"]}"#),
            [("ORDER".to_owned(), Expression::Array(members.into()))]
        );
    }

    #[test]
    fn broken_data_assigns_nothing() {
        assert_eq!(assignments(r#"{"ORDER": ["a", "#), []);
    }
}
