//! minimock as its users see it: one binary, a file a topic.

mod support;

mod asynchronous;
mod borrows;
mod calls;
mod events;
mod foreign;
mod generics;
mod inherent;
mod messages;
mod methods;
mod model;
mod processes;
mod properties;
mod reentry;
mod spies;
mod statics;
mod supertraits;
mod surroundings;
