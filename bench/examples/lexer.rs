//! Nerode's `Lexer` beside the `logos` crate, on Rust source.
//!
//! `cargo run --release -p nerode-bench --example lexer [FILE]`. Without a file, the text is the
//! engine's own source. The two must give the same tokens, and are timed in turns.

use std::hint::black_box;
use std::ops::Range;
use std::path::Path;
use std::time::{Duration, Instant};
use std::{env, fs, io};

use anyhow::{Context, Result, ensure};
use logos::Logos;
use nerode::language::{Lexer, Limits, Rule};

const LEAST_ROUNDS: usize = 11;
const LEAST_TIME: Duration = Duration::from_secs(2);

/// Declares the same rules to both lexers. Nerode's go by their order, and logos's by priority.
macro_rules! rules {
    (skip $space:literal; $($name:ident $priority:literal $pattern:literal;)*) => {
        #[derive(Logos, Clone, Copy)]
        #[logos(skip $space)]
        enum Kind {
            $(#[regex($pattern, priority = $priority, allow_greedy = true)] $name,)*
        }

        fn rules() -> Vec<Rule> {
            vec![$(Rule::new(stringify!($name), $pattern),)* Rule::skip("Space", $space)]
        }
    };
}

rules! {
    skip r"[ \t\r\n]+";
    Keyword 19 "as|break|const|continue|crate|dyn|else|enum|false|fn|for|if|impl|in|let|loop|match|mod|move|mut|pub|ref|return|self|Self|static|struct|super|trait|true|type|unsafe|use|where|while";
    Name 18 r"[\p{XID_Start}_]\p{XID_Continue}*";
    Number 17 r"[0-9][0-9a-zA-Z_]*(\.[0-9][0-9a-zA-Z_]*)?";
    Text 16 r#"b?"([^"\\]|\\[\s\S])*""#;
    RawText 15 r##"b?r("[^"]*"|#"([^"]|"+[^"#])*"+#)"##;
    Character 14 r"b?'([^'\\\n]|\\[^\n][0-9a-fA-F{}]*)'";
    Lifetime 13 r"'[a-zA-Z_][a-zA-Z0-9_]*";
    LineComment 12 r"//[^\n]*";
    BlockComment 11 r"/\*([^*]|\*+[^*/])*\*+/";
    Operator 10 r"::|->|=>|\.\.=?|&&|\|\||(<<|>>|[-+*/%^&|<>=!])=?";
    Bracket 9 r"[()\[\]{}]";
    Punctuation 8 r"[.,;:#$?@~]";
    Other 1 r"[^ \t\r\n]";
}

/// A rule's number, and where its token is.
type Found = (usize, Range<usize>);

fn by_nerode<'a>(lexer: &'a Lexer, text: &'a str) -> impl Iterator<Item = Found> {
    lexer.tokens(text).flatten().map(|token| (token.rule(), token.range()))
}

fn by_logos(text: &str) -> impl Iterator<Item = Found> {
    Kind::lexer(text).spanned().filter_map(|(kind, range)| Some((kind.ok()? as usize, range)))
}

fn seconds(tokens: impl Iterator<Item = Found>) -> f64 {
    let started = Instant::now();
    black_box(
        tokens.fold(0_usize, |sum, (rule, range)| sum.wrapping_add(rule ^ range.start ^ range.end)),
    );
    started.elapsed().as_secs_f64()
}

fn read_all(path: &Path) -> io::Result<String> {
    if !path.is_dir() {
        return fs::read_to_string(path);
    }
    let mut paths =
        fs::read_dir(path)?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
    paths.sort();
    paths.iter().map(|path| read_all(path)).collect()
}

fn main() -> Result<()> {
    let own_source = || concat!(env!("CARGO_MANIFEST_DIR"), "/../engine/src").into();
    let path = env::args_os().nth(1).unwrap_or_else(own_source);
    let text = read_all(path.as_ref()).with_context(|| path.display().to_string())?;
    ensure!(!text.is_empty(), "the file is empty");

    let started = Instant::now();
    let lexer = Lexer::new(rules(), &Limits::new())?;
    let build_time = started.elapsed();
    ensure!(by_nerode(&lexer, &text).eq(by_logos(&text)), "the lexers give different tokens");
    println!(
        "{} bytes, {} tokens; Nerode's lexer was built in {build_time:.1?}",
        text.len(),
        by_logos(&text).count()
    );

    let mut rounds = Vec::new();
    while rounds.len() < LEAST_ROUNDS || started.elapsed() < LEAST_TIME {
        rounds.push([
            seconds(by_nerode(&lexer, black_box(&text))),
            seconds(by_logos(black_box(&text))),
        ]);
    }
    let quartiles = |figure: &dyn Fn(&[f64; 2]) -> f64| {
        let mut figures: Vec<_> = rounds.iter().map(figure).collect();
        figures.sort_by(f64::total_cmp);
        [1, 2, 3].map(|quarter| figures[figures.len() * quarter / 4])
    };
    for (index, name) in ["nerode", "logos"].into_iter().enumerate() {
        println!(
            "{name:6}  {:5.0} MB/s",
            quartiles(&|round| text.len() as f64 / 1e6 / round[index])[1]
        );
    }
    let [low, median, high] = quartiles(&|round| round[1] / round[0]);
    println!("ratio   {median:5.2} (quartiles {low:.2} to {high:.2}, {} rounds)", rounds.len());
    Ok(())
}
