//! The Forth files of std-words/, embedded in the binary.

use include_dir::{Dir, File, include_dir};

static FILES: Dir<'static> = include_dir!("$CARGO_MANIFEST_DIR/std-words");

/// The source files of JForth's resident system, whose words need no INCLUDE.
const RESIDENT_SOURCES: &str = "$table @bits ajf_dict ansi auto calls case cleanup condition \
    create_does defer doscommands fastio files files_extra find-data forget fromfile hashing history inline \
    libdefs long-references match measure save-forth select sfa_bits smart-id. \
    string-interpret strings_extra strip-pathname traps utilities vocs words-like";

/// The files of JU: that have no use in a cross compiler, and what to do instead.
const NOT_BUILT_IN: [(&str, &str); 3] = [
    ("bug-patches", "it patches early versions of JForth; remove the INCLUDE, or use JU:multistandard"),
    ("ram-words", "it copies sources to and from the RAM disk at the prompt; remove the INCLUDE"),
    ("showhunks", "it lists executables at the prompt; use `jforthc inspect FILE`"),
];

#[derive(Clone, Copy, Debug)]
pub struct BuiltinFile {
    /// Relative to std-words/.
    pub path: &'static str,
    pub text: &'static [u8],
}

impl From<&'static File<'static>> for BuiltinFile {
    fn from(file: &'static File<'static>) -> Self {
        BuiltinFile { path: file.path().to_str().unwrap_or_default(), text: file.contents() }
    }
}

/// The Forth files directly inside a folder, which may be named in any letter case.
pub fn files_in(folder: &str) -> impl Iterator<Item = BuiltinFile> {
    FILES
        .dirs()
        .filter(move |dir| dir.path().as_os_str().eq_ignore_ascii_case(folder))
        .flat_map(Dir::files)
        .map(BuiltinFile::from)
        .filter(|file| file.path.ends_with(".f"))
}

/// Whether the words of the file at `path` need no INCLUDE.
pub fn is_resident(path: &str) -> bool {
    path.starts_with("core/") || path.starts_with("resident/")
}

/// Every Forth file, by folder.
pub fn all_files() -> impl Iterator<Item = BuiltinFile> {
    FILES.dirs().flat_map(|dir| files_in(dir.path().to_str().unwrap_or_default()))
}

/// The file that `FOLDER:name` stands for. Case and the suffix `.f` do not matter.
pub fn find(folder: &str, name: &str) -> Option<BuiltinFile> {
    let wanted = name.to_ascii_lowercase();
    let wanted = wanted.strip_suffix(".f").unwrap_or(&wanted);
    let own = files_in(folder).find(|file| {
        let stem = &file.path[folder.len() + 1..file.path.len() - ".f".len()];
        stem.eq_ignore_ascii_case(wanted)
    });
    // The manual places some of these in JU:.
    let needs_no_file = ["JF", "JU"].iter().any(|home| home.eq_ignore_ascii_case(folder))
        && RESIDENT_SOURCES.split_ascii_whitespace().any(|name| name == wanted);
    own.or_else(|| FILES.get_file("JF/resident.f").filter(|_| needs_no_file).map(BuiltinFile::from))
}

/// Why the file that an INCLUDE names is left out on purpose, and what to do instead.
pub fn why_not_built_in(name: &str) -> Option<&'static str> {
    let name = name.to_ascii_lowercase();
    let stem = name.strip_prefix("ju:")?.trim_end_matches(".f");
    NOT_BUILT_IN.iter().find(|&&(file, _)| file == stem).map(|&(_, advice)| advice)
}

/// A definition as std-words/ writes it: `DEFINER NAME ( effect ) \ meaning`, from column one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Heading {
    pub name: &'static str,
    pub effect: &'static str,
    pub meaning: &'static str,
    /// The `private`, `public` or `modern` line in force.
    pub section: &'static str,
}

impl BuiltinFile {
    /// What the file defines, found without loading it.
    pub fn headings(self) -> impl Iterator<Item = Heading> {
        let mut section = "public";
        let text = str::from_utf8(self.text).unwrap_or_default();
        text.lines().filter_map(move |line| {
            if matches!(line, "private" | "public" | "modern") {
                section = line;
            }
            if line.starts_with([' ', '\\']) {
                return None;
            }
            let (before, after) = line.split_once(" ( ")?;
            let (effect, rest) = after.split_once(" )")?;
            Some(Heading {
                name: before.split_ascii_whitespace().next_back()?,
                effect,
                meaning: rest.rsplit_once(" \\ ").map_or("", |(_, meaning)| meaning),
                section,
            })
        })
    }
}
