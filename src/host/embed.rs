//! Data that a program carries for the hardware: binary files, and placement in chip memory.

use std::borrow::Cow;

use super::error::fail;
use super::files::missing_file;
use super::{Host, Outcome};
use crate::image::{RegionKind, map};
use crate::source::{FileOrigin, Found, SourceFile, to_unicode};

impl Host {
    /// `( $name -- n )`
    pub(super) fn include_binary(&mut self) -> Outcome {
        let (name, at) = (self.pop_counted()?, self.last_parsed_span());
        let text = to_unicode(&name);
        let bytes = match self.file_in_memory(&name) {
            Some(bytes) => bytes,
            None => match self.find_file(&text).map_err(|places| missing_file(&text, &places, at))? {
                Found::Builtin(file) => file.text.to_vec(),
                Found::Disk(path) => {
                    let bytes = self.read_file(&path, Some(at))?;
                    // Listed without its text, so that the build is known to depend on it.
                    let (name, origin) = (path.display().to_string(), FileOrigin::Disk(path));
                    self.sources.add(SourceFile {
                        name,
                        origin,
                        text: Cow::Borrowed(&[]),
                        included_from: Some(at),
                    });
                    bytes
                }
            },
        };
        // The file's name is at HERE, and is to be overwritten for good.
        self.scratch = Default::default();
        self.lay_bytes(&bytes)?;
        self.push_number(bytes.len() as i32)
    }

    pub(super) fn put_in_chip_memory(&mut self) -> Outcome {
        let xt = self.last_word()?.xt;
        match self.image.dictionary.region_at_mut(xt) {
            Some(region) if region.kind == RegionKind::Data && xt >= map::USER => {
                region.in_chip_memory = true;
                Ok(())
            }
            _ => fail("only data can go in chip memory, and the newest word was not made by CREATE"),
        }
    }
}
