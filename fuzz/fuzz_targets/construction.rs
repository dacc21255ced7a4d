#![cfg_attr(fuzzing, no_main)]

nerode_fuzz::target!(|input| nerode_fuzz::entry::text(
    nerode_fuzz::TextTarget::Construction,
    input
));
