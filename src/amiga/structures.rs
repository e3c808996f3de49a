//! The members of the system's structures that the embedded Amiga reads or writes.

use super::memory::Field;
use crate::isa::Size;

/// A module for each structure, with a constant for each member and, if given, `SIZE`.
macro_rules! structures {
    ($($name:ident $(($bytes:literal))? { $($field:ident: $size:ident @ $offset:literal),* $(,)? })*) => {
        $(pub mod $name {
            use super::{Field, Size};
            $(pub const SIZE: u32 = $bytes;)?
            $(pub const $field: Field = Field { offset: $offset, size: Size::$size };)*
        })*
    };
}

structures! {
    // Node
    node {
        SUCC: Long @ 0, PRED: Long @ 4, TYPE: Byte @ 8, PRIORITY: Byte @ 9, NAME: Long @ 10,
    }
    // List
    list {
        HEAD: Long @ 0, TAIL: Long @ 4, TAIL_PRED: Long @ 8,
    }
    // Library
    library {
        NEG_SIZE: Word @ 16, POS_SIZE: Word @ 18, VERSION: Word @ 20, ID_STRING: Long @ 24,
        OPEN_COUNT: Word @ 32,
    }
    // ExecBase
    exec_base {
        THIS_TASK: Long @ 276, DISABLE_COUNT: Byte @ 294, FORBID_COUNT: Byte @ 295,
        ATTN_FLAGS: Word @ 296, MEMORY_LIST: Long @ 322, RESOURCE_LIST: Long @ 336,
        DEVICE_LIST: Long @ 350, LIBRARY_LIST: Long @ 378, PORT_LIST: Long @ 392,
        TASK_READY: Long @ 406, TASK_WAIT: Long @ 420, VBLANK_FREQUENCY: Byte @ 530,
        POWER_FREQUENCY: Byte @ 531, SEMAPHORE_LIST: Long @ 532, ECLOCK_FREQUENCY: Long @ 568,
    }
    // Process, which starts with a Task
    process(228) {
        SIGNALS_ALLOCATED: Long @ 18, SIGNALS_RECEIVED: Long @ 26, TRAPS_ALLOCATED: Word @ 34,
        STACK_LOWER: Long @ 58, STACK_UPPER: Long @ 62, MEMORY_ENTRIES: Long @ 74, PORT: Long @ 92,
        STACK_SIZE: Long @ 132, TASK_NUMBER: Long @ 140, STACK_BASE: Long @ 144, IO_ERROR: Long @ 148,
        CURRENT_DIR: Long @ 152, INPUT: Long @ 156, OUTPUT: Long @ 160, CLI: Long @ 172,
        RETURN_ADDRESS: Long @ 176, HOME_DIR: Long @ 188, ARGUMENTS: Long @ 204,
    }
    // CommandLineInterface
    cli(64) {
        COMMAND_NAME: Long @ 16, FAIL_LEVEL: Long @ 20, STANDARD_INPUT: Long @ 28,
        CURRENT_INPUT: Long @ 32, CURRENT_OUTPUT: Long @ 48, DEFAULT_STACK: Long @ 52,
        STANDARD_OUTPUT: Long @ 56, MODULE: Long @ 60,
    }
    // MsgPort
    port(34) {
        FLAGS: Byte @ 14, SIGNAL: Byte @ 15, TASK: Long @ 16, MESSAGES: Long @ 20,
    }
    // Message
    message {
        REPLY_PORT: Long @ 14, LENGTH: Word @ 18,
    }
    // IORequest, with the time of a timerequest
    io_request {
        DEVICE: Long @ 20, COMMAND: Word @ 28, FLAGS: Byte @ 30, ERROR: Byte @ 31, TIME: Long @ 32,
    }
    // timeval and EClockVal
    time_value {
        HIGH: Long @ 0, LOW: Long @ 4,
    }
    // SignalSemaphore
    semaphore {
        NEST_COUNT: Word @ 14, WAIT_QUEUE: Long @ 16, OWNER: Long @ 40, QUEUE_COUNT: Word @ 44,
    }
    // Interrupt
    interrupt {
        DATA: Long @ 14, CODE: Long @ 18,
    }
    // StackSwapStruct
    stack_swap {
        LOWER: Long @ 0, UPPER: Long @ 4, POINTER: Long @ 8,
    }
    // WBStartup, followed here by its one WBArg
    startup(48) {
        PROCESS: Long @ 20, SEGMENT: Long @ 24, ARGUMENT_COUNT: Long @ 28, ARGUMENTS: Long @ 36,
        TOOL_LOCK: Long @ 40, TOOL_NAME: Long @ 44,
    }
    // FileHandle
    file_handle(44) {
        INTERACTIVE: Long @ 4,
    }
    // FileLock
    file_lock(20) {
        ACCESS: Long @ 8,
    }
    // FileInfoBlock
    file_info(260) {
        DISK_KEY: Long @ 0, DIR_ENTRY_TYPE: Long @ 4, NAME: Byte @ 8, PROTECTION: Long @ 116,
        ENTRY_TYPE: Long @ 120, BYTES: Long @ 124, BLOCKS: Long @ 128, DATE: Long @ 132,
        COMMENT: Byte @ 144,
    }
    // InfoData
    info_data(36) {
        DISK_STATE: Long @ 8, BLOCKS: Long @ 12, BYTES_PER_BLOCK: Long @ 20, DISK_TYPE: Long @ 24,
    }
    // RDArgs
    read_args(32) {
        BUFFER: Long @ 0, LENGTH: Long @ 4, POSITION: Long @ 8, ALLOCATION: Long @ 12,
        HELP: Long @ 24, FLAGS: Long @ 28,
    }
    // DateStamp
    date_stamp {
        DAYS: Long @ 0, MINUTE: Long @ 4, TICK: Long @ 8,
    }
    // TagItem
    tag_item(8) {
        DATA: Long @ 4,
    }
    // Hook
    hook {
        ENTRY: Long @ 8,
    }
}
