//! Runs `minimock-migrate` on small projects.

mod bad_input;
mod command;
mod differential;
mod examples;
mod names;
mod notes;
mod support;
mod verify;
mod workspaces;
