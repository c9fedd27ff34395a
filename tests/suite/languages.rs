//! The proofs in `tests/languages`, each of which marks the lines that must be blamed.

use hence::Checker;

use crate::support::{expect_of, files};

#[test]
fn each_file_is_blamed_exactly_where_it_is_marked() {
    for path in files("tests/languages", "proof") {
        expect_of(&Checker::new().check_file(&path), &std::fs::read_to_string(&path).unwrap());
    }
}
