//! minimock as its users see it: one binary, a file a topic.

mod support;

mod arguments;
mod asynchronous;
mod borrows;
mod calls;
mod checked;
mod checked_table;
mod counts;
mod doubles;
mod events;
mod failures;
mod fixture_values;
mod fixtures;
mod foreign;
mod generics;
mod guesses;
mod hard_signatures;
mod inherent;
mod json;
mod meeting_names;
mod messages;
mod methods;
mod model;
mod opaque;
mod order;
mod phases;
mod processes;
mod properties;
mod reentry;
mod services;
mod spies;
mod statics;
mod strictness;
mod supertraits;
mod surroundings;
