//! The guide. It starts on the [crate's own page](crate).

// Each page ends with link definitions that lead to the other Markdown files. The first definition
// of a label wins, so `guide_links.md` redirects those links to the modules here.
macro_rules! pages {
    ($($module:ident = $file:literal,)*) => {$(
        #[doc = include_str!("guide_links.md")]
        #[doc = include_str!(concat!("../docs/", $file))]
        pub mod $module {}
    )*};
}

pages! {
    answering = "answering.md",
    asynchronous = "async.md",
    beyond_traits = "beyond-traits.md",
    calls = "calls.md",
    checks = "checks.md",
    cookbook = "cookbook.md",
    events = "events.md",
    fixtures = "fixtures.md",
    from_mockall = "from-mockall.md",
    glossary = "glossary.md",
    in_place = "in-place.md",
    limits = "limits.md",
    messages = "messages.md",
    methods = "methods.md",
    performance = "performance.md",
    properties = "properties.md",
    reference = "reference.md",
    services = "services.md",
    signatures = "signatures.md",
}
