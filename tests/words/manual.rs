//! Writes docs/words.md from the headings of std-words/ and the kernel's tables.

use std::fs;

use jforthc::host::kernel_headings;
use jforthc::source::builtin::{self, BuiltinFile, Heading};
use jforthc::source::left_out;

use super::{in_project, include_name, is_resident, usable};

const INTRODUCTION: &str = "\
# Words

Every word that a program can use. This page is generated from the source by
`BLESS=1 cargo test --test words`.

| Section | Holds |
|---|---|
| [Resident words](#resident-words) | What JForth has at start-up. |
| [Modern words](#modern-words) | Words that JForth lacks or means otherwise, most of them from Forth-2012. They are tried when a name is otherwise undefined; `EXISTS?`, `.NEED` and `INCLUDE?` do not see them. Those that JForth also has are found only with `--std forth2012`. |
| [Libraries](#libraries) | What `INCLUDE` loads without a JForth installation. |
| [Left out](#left-out) | JForth's own internals. `EXISTS?` sees them; using one is an error. |

In a stack effect, `\"name\"` is text read from the input, `$text` a counted string, `d` a double with
its high cell on top, `xt` an execution token and `nfa` the address of a name.
";

fn code(text: &str) -> String {
    let text = text.replace('|', "\\|");
    if text.contains('`') { format!("`` {text} ``") } else { format!("`{text}`") }
}

/// A meaning is plain text, apart from what it puts in backquotes.
fn prose(text: &str) -> String {
    let mut is_quoted = false;
    let escaped = text.chars().flat_map(|character| {
        is_quoted ^= character == '`';
        let is_markup = character == '|' || !is_quoted && "\\<*[$_".contains(character);
        is_markup.then_some('\\').into_iter().chain([character])
    });
    escaped.collect()
}

fn table(title: &str, headings: impl Iterator<Item = Heading>) -> String {
    let row = |it: Heading| format!("| {} | {} | {} |\n", code(it.name), code(it.effect), prose(it.meaning));
    match headings.map(row).collect::<String>() {
        rows if rows.is_empty() => rows,
        rows => format!("\n### {title}\n\n| Word | Stack | Meaning |\n|---|---|---|\n{rows}"),
    }
}

/// `core/2-control.f` is "Control (core)", and `resident/file-buffers.f` "File buffers".
fn topic(file: &BuiltinFile) -> String {
    let (folder, name) = file.path.trim_end_matches(".f").split_once('/').unwrap();
    let name =
        name.trim_start_matches(|first: char| first.is_ascii_digit() || first == '-').replace('-', " ");
    format!("{}{}{}", name[..1].to_uppercase(), &name[1..], if folder == "core" { " (core)" } else { "" })
}

fn page() -> String {
    let mut files: Vec<_> = builtin::all_files().collect();
    files.sort_by_key(|file| file.path);
    let (resident, libraries): (Vec<_>, Vec<_>) = files.into_iter().partition(is_resident);
    let tables = |section: &str| -> String {
        let of_file =
            |file: &BuiltinFile| table(&topic(file), file.headings().filter(|it| it.section == section));
        resident.iter().map(of_file).collect()
    };

    let mut page = format!("{INTRODUCTION}\n## Resident words\n{}", table("Kernel", kernel_headings()));
    page += &format!("{}\n## Modern words\n{}\n## Libraries\n", tables("public"), tables("modern"));
    page.extend(libraries.iter().map(|file| table(&code(&include_name(file)), usable(*file))));
    page += "\n## Left out\n\n| Each is | Instead | Names |\n|---|---|---|\n";
    page.extend(left_out::groups().map(|group| {
        let names: Vec<_> = group.names().map(code).collect();
        format!("| {} | {} | {} |\n", prose(group.reason), prose(group.instead), names.join(" "))
    }));
    page
}

#[test]
fn the_word_list_is_up_to_date() {
    let (path, page) = (in_project("docs/words.md"), page());
    if std::env::var_os("BLESS").is_some() {
        fs::write(&path, &page).unwrap();
    }
    let is_current = fs::read_to_string(&path).is_ok_and(|written| written == page);
    assert!(is_current, "docs/words.md is stale; run `BLESS=1 cargo test --test words`");
}
