//! A folder to run asx in, and what came of running it.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

pub const ASX: &str = env!("CARGO_BIN_EXE_asx");

/// A path in the packages that `make test` installs.
pub fn installed(path: &str) -> PathBuf {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("node_modules").join(path);
    assert!(path.exists(), "{} is missing: `make test` installs it", path.display());
    path
}

#[derive(Debug)]
pub struct Ran {
    /// `None` after a signal.
    pub code: Option<i32>,
    pub bytes: Vec<u8>,
    pub errors: String,
}

impl Ran {
    pub fn of(command: &mut Command, input: &str) -> Ran {
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        // A command that is refused early reads nothing.
        _ = child.stdin.take().unwrap().write_all(input.as_bytes());
        let output = child.wait_with_output().unwrap();
        Ran { code: output.status.code(), bytes: output.stdout, errors: String::from_utf8(output.stderr).unwrap() }
    }

    #[track_caller]
    pub fn ok(self) -> Ran {
        assert_eq!(self.code, Some(0), "{}{}", String::from_utf8_lossy(&self.bytes), self.errors);
        self
    }

    /// The standard output of a command that must have succeeded.
    #[track_caller]
    pub fn output(self) -> String {
        String::from_utf8(self.ok().bytes).unwrap()
    }

    /// It must have failed as for a fault of the user's, with each of these in its messages.
    #[track_caller]
    pub fn refused(self, parts: &[&str]) {
        assert_eq!(self.code, Some(1), "{}", self.errors);
        assert_has(&self.errors, parts);
    }
}

#[track_caller]
pub fn assert_has(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "`{part}` is not in:\n{text}");
    }
}

#[track_caller]
pub fn assert_lacks(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(!text.contains(part), "`{part}` is in:\n{text}");
    }
}

pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn with(files: &[(&str, &str)]) -> Folder {
        let folder = Folder(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    /// One that holds only `main.ts`.
    pub fn of(program: &str) -> Folder {
        Folder::with(&[("main.ts", program)])
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// The path of a file that is about to be made.
    fn place(&self, name: &str) -> PathBuf {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        self.path(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        std::fs::write(self.place(name), bytes).unwrap();
    }

    pub fn link(&self, name: &str, target: impl AsRef<Path>) {
        std::os::unix::fs::symlink(target, self.place(name)).unwrap();
    }

    #[track_caller]
    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    #[track_caller]
    pub fn text(&self, name: &str) -> String {
        String::from_utf8(self.read(name)).unwrap()
    }

    /// The names in a subfolder, in order.
    pub fn list(&self, name: &str) -> Vec<String> {
        let entries = self.path(name).read_dir().unwrap();
        let mut names: Vec<String> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    pub fn command(&self, program: impl AsRef<Path>) -> Command {
        let mut command = Command::new(program.as_ref());
        command.current_dir(self.0.path()).env("ASX", ASX).env_remove("NO_COLOR").env_remove("RUST_BACKTRACE");
        command
    }

    /// Runs asx with the words of `args`.
    pub fn asx(&self, args: &str) -> Ran {
        Ran::of(self.command(ASX).args(args.split_whitespace()), "")
    }

    /// Runs a line of the shell, in which `$ASX` is the binary.
    pub fn shell(&self, line: &str) -> Ran {
        Ran::of(self.command("bash").args(["-c", line]), "")
    }
}
