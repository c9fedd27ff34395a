//! A checker for derivations and Hoare-logic proofs.
