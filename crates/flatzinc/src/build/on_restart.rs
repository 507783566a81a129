//! The predicates of MiniZinc's `experimental/on_restart.mzn`, on integers and Booleans.

use lacuna_model::{Echo, OnRestart};

use super::arguments::Arguments;
use crate::syntax::Checked;

/// Notes what a call asks for. Returns whether it is one of these.
pub(super) fn post(name: &str, args: Arguments, rules: &mut OnRestart) -> Checked<bool> {
    let Some(name) = name.strip_prefix("fzn_on_restart_") else { return Ok(false) };
    let echo = || -> Checked<Echo> {
        args.expect_count(2)?;
        let term = |index| {
            if name.ends_with("bool") { args.bool(index).map(Into::into) } else { args.int(index) }
        };
        Ok(Echo { source: term(0)?, target: term(1)? })
    };
    match name {
        "status" => {
            args.expect_count(1)?;
            rules.statuses.push(args.int(0)?);
        }
        "complete" => {
            args.expect_count(1)?;
            rules.markers.push(args.bool(0)?.into());
        }
        "uniform_int" => {
            args.expect_count(3)?;
            let (least, most) = (args.constant(0)?, args.constant(1)?);
            if least > most {
                return Err(format!("there is no value in {least}..{most}"));
            }
            rules.uniforms.push((args.int(2)?, least, most));
        }
        "last_val_int" | "last_val_bool" => rules.last_values.push(echo()?),
        "sol_int" | "sol_bool" => rules.solution_values.push(echo()?),
        _ => return Ok(false),
    }
    Ok(true)
}
