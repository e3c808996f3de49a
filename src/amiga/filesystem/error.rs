//! The error codes of AmigaDOS that can arise here, and their texts.

use std::io;

macro_rules! errors {
    ($($name:ident = $code:literal $text:literal,)*) => {
        /// What IoErr gives.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum DosError {
            $($name = $code,)*
        }

        impl DosError {
            pub fn text(code: u32) -> Option<&'static str> {
                let errors = [$((DosError::$name, $text),)*];
                errors.into_iter().find(|&(error, _)| error as u32 == code).map(|(_, text)| text)
            }
        }
    };
}

errors! {
    NoMemory = 103 "not enough memory available",
    BadTemplate = 114 "bad template",
    BadNumber = 115 "bad number",
    ArgumentMissing = 116 "required argument missing",
    KeywordNeedsArgument = 117 "value after keyword missing",
    TooManyArguments = 118 "wrong number of arguments",
    UnmatchedQuotes = 119 "unmatched quotes",
    LineTooLong = 120 "argument line invalid or too long",
    InUse = 202 "object is in use",
    Exists = 203 "object already exists",
    NotFound = 205 "object not found",
    UnknownAction = 209 "packet request type unknown",
    InvalidName = 210 "object name invalid",
    WrongType = 212 "object is not of required type",
    DiskWriteProtected = 214 "disk is write-protected",
    RenameAcrossDevices = 215 "rename across devices attempted",
    NotEmpty = 216 "directory not empty",
    NotMounted = 218 "device (or volume) is not mounted",
    Seek = 219 "seek failure",
    CommentTooLong = 220 "comment is too long",
    DiskFull = 221 "disk is full",
    DeleteProtected = 222 "object is protected from deletion",
    WriteProtected = 223 "file is write protected",
    ReadProtected = 224 "file is read protected",
    NoMoreEntries = 232 "no more entries in directory",
    Break = 304 "***Break",
}

impl From<io::Error> for DosError {
    fn from(error: io::Error) -> DosError {
        use io::ErrorKind::*;
        match error.kind() {
            NotFound => DosError::NotFound,
            AlreadyExists => DosError::Exists,
            DirectoryNotEmpty => DosError::NotEmpty,
            IsADirectory | NotADirectory => DosError::WrongType,
            StorageFull | QuotaExceeded | FileTooLarge => DosError::DiskFull,
            ReadOnlyFilesystem => DosError::DiskWriteProtected,
            CrossesDevices => DosError::RenameAcrossDevices,
            InvalidFilename | InvalidInput => DosError::InvalidName,
            _ => DosError::WriteProtected,
        }
    }
}
