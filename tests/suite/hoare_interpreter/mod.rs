//! Random annotated programs over a small range, against interpreters that share no code with the checker.

mod counterexamples;
mod generate;
mod machine;
mod verdicts;
