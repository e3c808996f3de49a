//! Reports as JUnit XML, which CI servers read.

use std::io;

use quick_xml::Writer;
use quick_xml::events::{BytesDecl, BytesText, Event};

use super::Report;

/// XML has no way to write most control characters, not even as references.
fn printable(text: &str) -> String {
    let is_legal = |c: char| matches!(c, '\t' | '\n' | ' '..='\u{FFFD}' | '\u{10000}'..);
    text.chars().map(|c| if is_legal(c) { c.into() } else { c.escape_default().to_string() }).collect()
}

fn write_case(writer: &mut Writer<Vec<u8>>, report: &Report) -> io::Result<()> {
    let name = printable(&report.case.name());
    let element = writer.create_element("testcase").with_attributes([
        ("name", name.as_str()),
        ("classname", &printable(&report.case.folder().display().to_string())),
        ("file", &name),
        ("assertions", &report.assertions.to_string()),
        ("time", &format!("{:.3}", report.time.as_secs_f64())),
    ]);
    let Some(failure) = &report.failure else { return element.write_empty().map(drop) };
    let text = printable(&failure.0);
    let message = text.lines().find_map(|line| line.strip_prefix("error: ")).unwrap_or("the test fails");
    let written = element.write_inner_content(|writer| {
        let element = writer.create_element("failure").with_attribute(("message", message));
        element.write_text_content(BytesText::new(&text)).map(drop)
    });
    written.map(drop)
}

pub fn junit_xml(reports: &[Report]) -> io::Result<Vec<u8>> {
    let failures = reports.iter().filter(|report| report.failure.is_some()).count().to_string();
    let tests = reports.len().to_string();
    let totals = [("name", "jforthc"), ("tests", &tests), ("failures", &failures), ("errors", "0")];
    let mut writer = Writer::new_with_indent(Vec::new(), b' ', 2);
    writer.write_event(Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), None)))?;
    writer.create_element("testsuites").with_attributes(totals).write_inner_content(|writer| {
        let suite = writer.create_element("testsuite").with_attributes(totals);
        suite.write_inner_content(|writer| reports.iter().try_for_each(|it| write_case(writer, it))).map(drop)
    })?;
    writer.get_mut().push(b'\n');
    Ok(writer.into_inner())
}
