//! Regexes that are compiled once, where they are written.

/// A `&'static` [`Regex`](crate::Regex) for a literal pattern, compiled at its first use.
///
/// ```
/// fn is_hex_colour(word: &str) -> bool {
///     nerode::regex!("^#[0-9a-f]{6}$").is_match(word)
/// }
/// assert!(is_hex_colour("#ff8800"));
/// ```
///
/// # Panics
///
/// When it is evaluated, if the pattern is invalid.
#[macro_export]
macro_rules! regex {
    ($pattern:literal) => {
        $crate::__static_regex!($crate::Regex, $pattern)
    };
}

/// A `&'static` [`bytes::Regex`](crate::bytes::Regex) for a literal pattern, compiled at its first
/// use.
///
/// ```
/// assert!(nerode::bytes::regex!(r"(?-u)^\x89PNG").is_match(b"\x89PNG\r\n"));
/// ```
///
/// # Panics
///
/// When it is evaluated, if the pattern is invalid.
#[doc(hidden)]
#[macro_export]
macro_rules! __bytes_regex {
    ($pattern:literal) => {
        $crate::__static_regex!($crate::bytes::Regex, $pattern)
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! __static_regex {
    ($regex:ty, $pattern:literal) => {{
        static COMPILED: $crate::__private::OnceLock<$regex> = $crate::__private::OnceLock::new();
        COMPILED.get_or_init(|| <$regex>::new($pattern).expect("invalid regex pattern"))
    }};
}
