//! The resolved tree, and what each of its nodes does.
//!
//! The nodes here are the plain reading of the language. Those in [`quick`] stand in front of them:
//! each changes nothing until it has its answer, and otherwise hands over to the plain one.

pub mod assign;
pub mod condition;
pub mod control;
pub mod definition;
pub mod directive;
pub mod each;
pub mod function_call;
pub mod late;
pub mod method_call;
pub mod operand;
pub mod path;
pub mod quick;
pub mod recipe;
pub mod routine;
pub mod row;
pub mod select;
pub mod target;
