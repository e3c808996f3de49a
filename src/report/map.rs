//! The map: where the bytes of a program went, and how much stack it needs.

use std::collections::{BTreeMap, BTreeSet};

use super::{Subject, heading};

/// The bytes that an inlined word accounts for, and the words that it was inlined into.
type Inlined = BTreeMap<String, (usize, BTreeSet<String>)>;

impl Subject<'_> {
    pub fn map(&self) -> String {
        let linked = self.linked;
        let data = match linked.depths.data_cells {
            Some(cells) => format!("at most {cells} cells"),
            None => format!("depth unknown: {}", linked.depths.why_unknown),
        };
        let returns = match linked.depths.return_bytes {
            Some(bytes) => format!("at most {bytes} bytes, and what the system's functions use"),
            None => "depth unknown: there is recursion, classic code or C".into(),
        };
        let mut text = format!("Data stack: {data}\nReturn stack: {returns}\n");
        for (index, hunk) in linked.executable.hunks.iter().enumerate() {
            text += &format!("\n{}\n  offset    bytes  kind  {:32} kept by\n", heading(index, hunk), "name");
            for content in linked.contents.iter().filter(|content| content.at.hunk == index) {
                let (offset, size, name) = (content.at.offset, content.size, &content.name);
                let kind = if content.is_code { "code" } else { "data" };
                let reason = if content.kept_by.is_empty() { "(the entry)" } else { &content.kept_by };
                text += &format!("  {offset:06x} {size:8}  {kind}  {name:32} {reason}\n");
            }
        }
        let inlined = self.inlined();
        if !inlined.is_empty() {
            text += &format!("\nInlined, with what each inlines in turn\n     bytes  {:32} into\n", "name");
        }
        for (name, (size, callers)) in inlined {
            text += &format!("  {size:8}  {name:32} {}\n", Vec::from_iter(callers).join(" "));
        }
        text
    }

    fn inlined(&self) -> Inlined {
        let mut inlined = Inlined::new();
        for word in self.words() {
            for (range, origin) in self.instructions(word) {
                let mut names: Vec<_> =
                    self.pieces(origin).map(|piece| self.image.dictionary.name_at(piece.at)).collect();
                names.pop();
                names.push(word.name.clone());
                names.dedup();
                for pair in names.windows(2) {
                    let (size, callers) = inlined.entry(pair[0].clone()).or_default();
                    *size += range.len();
                    callers.insert(pair[1].clone());
                }
            }
        }
        inlined
    }
}
