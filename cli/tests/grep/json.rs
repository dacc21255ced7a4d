//! `--json`.

use serde_json::{Value, json};

use crate::support::Folder;

fn messages(folder: &Folder, arguments: &str) -> Vec<Value> {
    let text = folder.grep(&format!("--json {arguments}")).text();
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn messages_follow_ripgreps_schema() {
    let folder = Folder::new().with("f", b"\"a\"\t\\\nb\xFF b").with("g", "none\n");
    let messages = messages(&folder, "-B1 b f g");
    let path = json!({"text": "f"});
    assert_eq!(messages[0], json!({"type": "begin", "data": {"path": path}}));
    assert_eq!(
        messages[1],
        json!({"type": "context", "data": {
            "path": path, "lines": {"text": "\"a\"\t\\\n"},
            "line_number": 1, "absolute_offset": 0, "submatches": [],
        }})
    );
    assert_eq!(
        messages[2],
        json!({"type": "match", "data": {
            "path": path, "lines": {"bytes": "Yv8gYg=="}, "line_number": 2, "absolute_offset": 6,
            "submatches": [
                {"match": {"text": "b"}, "start": 0, "end": 1},
                {"match": {"text": "b"}, "start": 3, "end": 4},
            ],
        }})
    );
    let [end, summary] = &messages[3..] else { panic!("{messages:?}") };
    assert_eq!((&end["type"], &summary["type"]), (&json!("end"), &json!("summary")));
    assert_eq!(end["data"]["binary_offset"], Value::Null);
    assert_eq!(end["data"]["stats"]["matches"], 2);
    assert_eq!(summary["data"]["stats"]["searches"], 2);
    assert_eq!(summary["data"]["stats"]["bytes_searched"], 15);
    assert!(summary["data"]["elapsed_total"]["nanos"].is_u64());
}

#[test]
fn replacements_and_binary_data_are_reported() {
    let messages = messages(&Folder::new().with("f", "ab\n\0\0"), "a(b) --replace $1$1 f");
    assert_eq!(messages[1]["data"]["submatches"][0]["replacement"], json!({"text": "bb"}));
    assert_eq!(messages[2]["data"]["binary_offset"], 3);
}
