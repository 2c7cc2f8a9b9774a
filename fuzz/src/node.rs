//! The one Node process of a run, which runs `oracle.ts`.

use crate::outcome::{Call, Outcome};
use serde_json::{Value, json};
use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdout, Command, Stdio};

const NODE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../node_modules/.bin/node");
const ORACLE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/oracle.ts");

/// Starts Node when it is first needed, and again if it has stopped.
#[derive(Default)]
pub struct Node {
    process: Option<(Child, BufReader<ChildStdout>)>,
}

impl Node {
    pub fn run_module(&mut self, wasm: &[u8], calls: &[Call]) -> Result<Vec<Outcome>, String> {
        let file = tempfile::NamedTempFile::new().and_then(|mut file| file.write_all(wasm).map(|()| file));
        let file = file.map_err(|error| format!("cannot write a temporary file: {error}"))?;
        self.ask(json!({ "kind": "wasm", "path": file.path() }), calls)
    }

    pub fn run_with_asc(&mut self, source: &str, calls: &[Call]) -> Result<Vec<Outcome>, String> {
        let files = json!({ "main.ts": source, "prelude.ts": crate::generate::PRELUDE });
        self.ask(json!({ "kind": "asc", "files": files }), calls)
    }

    pub fn run_script(&mut self, text: &str, calls: &[Call]) -> Result<Vec<Outcome>, String> {
        self.ask(json!({ "kind": "script", "text": text }), calls)
    }

    fn ask(&mut self, mut request: Value, calls: &[Call]) -> Result<Vec<Outcome>, String> {
        request["calls"] = calls.iter().map(|call| json!([call.name(), call.argument_texts()])).collect();
        let (mut child, mut replies) = self.process.take().map_or_else(start, Ok)?;
        let mut line = String::new();
        let requests = child.stdin.as_mut().expect("the input is piped");
        let read = requests.write_all(format!("{request}\n").as_bytes()).and_then(|()| replies.read_line(&mut line));
        self.process = Some((child, replies));
        match read.ok().and_then(|_| serde_json::from_str(&line).ok()) {
            Some(reply) => reply,
            None => {
                *self = Node::default();
                Err(format!("Node stopped, or gave no answer: {line}"))
            }
        }
    }
}

fn start() -> Result<(Child, BufReader<ChildStdout>), String> {
    let mut command = Command::new(NODE);
    command.args(["--no-warnings", ORACLE]).stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut child = command.spawn().map_err(|error| format!("cannot run {NODE} ({error}): `make fuzz` installs it"))?;
    let replies = BufReader::new(child.stdout.take().expect("the output is piped"));
    Ok((child, replies))
}

impl Drop for Node {
    fn drop(&mut self) {
        if let Some((child, _)) = &mut self.process {
            _ = child.kill();
            _ = child.wait();
        }
    }
}
