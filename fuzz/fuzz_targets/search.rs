#![cfg_attr(fuzzing, no_main)]

nerode_fuzz::target!(nerode_fuzz::entry::search);
