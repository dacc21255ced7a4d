//! Runs `nerode grep` as a user does.

#[cfg(unix)]
mod faults;
mod flags;
mod folders;
mod forms;
#[cfg(unix)]
mod gnu;
mod json;
mod large;
mod multiline;
mod support;
