//! Reads the values in one of Z3's models, whichever way Z3 is reached.

use indexmap::IndexSet;

use super::backend::{Reading, Response, ValueKind};

/// How many places of an array are read from a model.
const MOST_CELLS: usize = 400;
/// How many rows of a matrix are read, and how many places of each.
const MOST_ROWS: usize = 48;
/// An index at which a map has the value that it has nearly everywhere.
const FAR: i64 = i64::MAX - 1;

/// Numbers are given in decimal.
pub(super) trait Model {
    fn text(&self) -> String;
    fn integer(&self, name: &str) -> Option<String>;
    fn truth(&self, name: &str) -> Option<bool>;
    /// The value at each index.
    fn cells(&self, map: Map, indices: &[i64]) -> Option<Vec<String>>;
}

/// Something in a model that takes integers to integers.
#[derive(Clone, Copy)]
pub(super) enum Map<'a> {
    Array(&'a str),
    /// One row of a matrix.
    Row(&'a str, i64),
    Function(&'a str),
}

pub(super) fn read(model: &impl Model, wanted: &[(String, ValueKind)]) -> Response {
    let readings: Option<_> = wanted.iter().map(|(name, kind)| reading(model, name, *kind)).collect();
    readings.map_or(Response::Unknown, Response::Satisfiable)
}

fn reading(model: &impl Model, name: &str, kind: ValueKind) -> Option<Reading> {
    let number = |value| Some(Reading { value, cells: Vec::new(), rows: Vec::new() });
    match kind {
        ValueKind::Int => number(model.integer(name)?),
        ValueKind::Bool => number(u8::from(model.truth(name)?).to_string()),
        ValueKind::Array => sample(model, Map::Array(name), &places(model)),
        ValueKind::Function => sample(model, Map::Function(name), &places(model)),
        ValueKind::Matrix => {
            let mut places = places(model);
            places.truncate(MOST_ROWS);
            let row = |index| sample(model, Map::Row(name, index), &places);
            let (elsewhere, mut rows) = (row(FAR)?, Vec::new());
            for &index in &places {
                rows.extend(Some(row(index)?).filter(|row| *row != elsewhere).map(|row| (index.to_string(), row)));
            }
            Some(Reading { rows, ..elsewhere })
        }
    }
}

/// The places at which a map is read: around zero and at each number that the model mentions. Z3 writes maps in many
/// ways, but evaluates them all; if the sample misses something, the evaluator rejects the state.
fn places(model: &impl Model) -> Vec<i64> {
    let text = model.text();
    let mentioned = text.split([' ', '\n', '(', ')']).filter_map(|word| word.parse::<i64>().ok());
    let around = |n: i64| [n, n.saturating_neg(), n.saturating_sub(1), n.saturating_add(1)];
    let places: IndexSet<i64> = (-4..=16).chain(mentioned.flat_map(around)).collect();
    places.into_iter().take(MOST_CELLS).collect()
}

fn sample(model: &impl Model, map: Map, places: &[i64]) -> Option<Reading> {
    let value = model.cells(map, &[FAR])?.pop()?;
    let cells = places.iter().zip(model.cells(map, places)?).filter(|(_, here)| *here != value);
    let cells = cells.map(|(index, here)| (index.to_string(), here)).collect();
    Some(Reading { value, cells, rows: Vec::new() })
}
