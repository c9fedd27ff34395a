//! The commands that draw trees.

use super::symbols::is_among;

/// The commands of `bussproofs` by their number of premises. Each has a form with `C` after it too.
const INFERENCES: [&str; 6] =
    ["Axiom AX", "UnaryInf UI", "BinaryInf BI", "TrinaryInf TI", "QuaternaryInf QI", "QuinaryInf"];

pub const FRACTIONS: &str = "frac dfrac tfrac cfrac";
/// Those that have their premises in an argument.
pub const NESTED: &str = "infer inferrule inference deduce";
/// Those of `bussproofs` and `ebproof`, apart from the inferences, that work on the trees so far.
pub const STACKED: &str = "hypo Hypo Infer ellipsis Ellipsis RightLabel RL LeftLabel LL noLine DisplayProof DP";
/// Those of packages that are not read.
pub const FOREIGN: &str = "prftree prfaxiom prfsummary prfbyaxiom justifies infrule infax trfrac drule ottdrule \
    irule inferbasic inferlabel Hypothesis derivation";

/// The number of premises of a command of `bussproofs`, and whether its conclusion is in braces.
pub fn inference(command: &str) -> Option<(usize, bool)> {
    let stem = command.strip_suffix('C');
    let count = INFERENCES.iter().position(|names| is_among(stem.unwrap_or(command), names))?;
    Some((count, stem.is_some()))
}

pub fn may_draw(command: &str) -> bool {
    inference(command).is_some() || [FRACTIONS, NESTED, STACKED, FOREIGN].iter().any(|list| is_among(command, list))
}
