//! The options that set limits, and the sizes that they take.

use std::fmt;

use clap::Args;
use jforthc::host::Limits;
use jforthc::image::map;
use jforthc::source::describe_size;

const DEFAULT: Limits = Limits::DEFAULT;
const KB: u32 = 1 << 10;
const MB: u32 = 1 << 20;

#[derive(Args)]
#[command(next_help_heading = "Limits")]
pub struct LimitOptions {
    /// The operations that the source may run while it loads
    #[arg(long, value_name = "N", default_value_t = DEFAULT.steps)]
    max_steps: u64,
    /// The room for the program's words and data while it loads
    #[arg(long, value_name = "SIZE", default_value_t = Size(DEFAULT.dictionary_bytes))]
    #[arg(value_parser = size(KB, map::LARGEST_USER_AREA))]
    max_dictionary: Size,
    /// The size of each stack while it loads
    #[arg(long, value_name = "SIZE", default_value_t = Size(DEFAULT.stack_bytes))]
    #[arg(value_parser = size(KB, map::LARGEST_STACK))]
    max_stack: Size,
    /// How deep files may include each other
    #[arg(long, value_name = "N", default_value_t = DEFAULT.include_depth)]
    max_include_depth: usize,
    /// The control structures that a definition may have open at once
    #[arg(long, value_name = "N", default_value_t = DEFAULT.nesting)]
    max_nesting: usize,
    /// The size of all source files together
    #[arg(long, value_name = "SIZE", default_value_t = Size(DEFAULT.source_bytes as u32))]
    #[arg(value_parser = size(1, 2048 * MB))]
    max_source: Size,
    /// The embedded Amiga's fast RAM [default: 8MB]
    #[arg(long, value_name = "SIZE", value_parser = size(0, 1024 * MB))]
    pub fast_memory: Option<Size>,
    /// The embedded Amiga's chip RAM [default: 2MB]
    #[arg(long, value_name = "SIZE", value_parser = size(256 * KB, 2 * MB))]
    pub chip_memory: Option<Size>,
}

impl LimitOptions {
    pub fn limits(&self) -> Limits {
        Limits {
            steps: self.max_steps,
            dictionary_bytes: self.max_dictionary.0,
            stack_bytes: self.max_stack.0,
            include_depth: self.max_include_depth,
            nesting: self.max_nesting,
            source_bytes: self.max_source.0.into(),
            ..DEFAULT
        }
    }
}

/// In bytes.
#[derive(Clone, Copy)]
pub struct Size(pub u32);

impl fmt::Display for Size {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&describe_size(self.0.into()).replace(' ', ""))
    }
}

/// Reads a number of bytes, or one with `K`, `M` or `G` after it, which are powers of 1,024.
fn size(least: u32, most: u32) -> impl Fn(&str) -> Result<Size, String> + Clone {
    move |text| {
        let (digits, unit) = text.split_at(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len()));
        let unit = unit.trim_start().to_ascii_uppercase();
        let power =
            ["", "K", "M", "G"].iter().position(|&name| name == unit.strip_suffix('B').unwrap_or(&unit));
        let bytes = power.and_then(|power| digits.parse::<u32>().ok()?.checked_mul(1 << (10 * power)));
        bytes.filter(|bytes| (least..=most).contains(bytes)).map(Size).ok_or_else(|| {
            let [least, most] = [least, most].map(|bytes| describe_size(bytes.into()));
            format!("expected a size from {least} to {most}, such as 512K or 2M")
        })
    }
}
