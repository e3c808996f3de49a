//! A folder of embedded `.tbl` files, each parsed once, on first use.

use std::collections::BTreeMap;
use std::sync::OnceLock;

use include_dir::Dir;

pub(super) struct Tables<T> {
    /// By path within the folder, without the extension.
    by_name: BTreeMap<String, (&'static [u8], OnceLock<T>)>,
    parse: fn(&'static str) -> T,
}

impl<T> Tables<T> {
    pub fn new(folder: &'static Dir, parse: fn(&'static str) -> T) -> Self {
        let mut by_name = BTreeMap::new();
        let mut folders = vec![folder];
        while let Some(folder) = folders.pop() {
            folders.extend(folder.dirs());
            for file in folder.files() {
                if let Some(name) = file.path().to_string_lossy().strip_suffix(".tbl") {
                    by_name.insert(name.to_owned(), (file.contents(), OnceLock::new()));
                }
            }
        }
        Tables { by_name, parse }
    }

    /// The table of this name, which is in lower case.
    pub fn get(&self, name: &str) -> Option<&T> {
        let (bytes, parsed) = self.by_name.get(name)?;
        Some(parsed.get_or_init(|| (self.parse)(str::from_utf8(bytes).expect("tables are UTF-8"))))
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.by_name.keys().map(String::as_str)
    }
}
