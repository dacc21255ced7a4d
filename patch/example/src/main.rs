//! lazy-regex checks a pattern in a proc-macro and compiles it at run time, both with `regex`.

fn main() {
    let date = lazy_regex::regex!(r"(?<year>\d{4})-(?<month>\d\d)");
    println!("{}", date.replace("2024-03", "$month/$year"));
    let engine = std::any::type_name::<lazy_regex::Regex>();
    println!("{}", engine.split("::").next().unwrap_or(engine));
}
