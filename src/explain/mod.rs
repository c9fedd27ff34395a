//! Turns failures into messages. It runs only after the kernel has said no, and decides nothing.

mod arbitrary;
mod counterexample;
mod difference;
mod explainer;
mod finding;
mod hidden;
mod hints;
mod hole;
mod indentation;
mod layout;
pub mod logic;
mod misreading;
mod oracle;
mod program;
mod reasons;
pub mod repeated;
mod restriction;
mod step;
mod stuck;
mod trace_layout;
mod transition;

pub use self::counterexample::covered;
pub use self::explainer::{Claim, Explainer, WrittenStep};
pub use self::layout::malformed_name;
pub use self::misreading::{misread, run_of_letters};
pub use self::program::ProgramExplainer;
