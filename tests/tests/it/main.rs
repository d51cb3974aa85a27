//! minimock as its users see it: one binary, a file a topic.

mod support;

mod asynchronous;
mod borrows;
mod calls;
mod events;
mod generics;
mod messages;
mod methods;
mod properties;
