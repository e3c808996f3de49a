//! What random programs are made of. In a phrase, `#` stands for any number and `$` for a small one.

pub const PRELUDE: &str = "include? { ju:locals
variable v0  variable v1  variable v2  variable v3  variable shared  variable pointer  variable sum
77 v1 !  -5 v2 !  9 value counter  16 array cells16  create bytes 96 allot  create open 96 allot
create table 3 , -70000 , 255 , 65536 , -1 , 12 , 32768 , 7 ,
shared pointer !  defer hook  defer steady  ' negate is hook  ' 2* is steady
: mix ( x -- ) sum @ 31 * + sum ! ;
: unknown ( x -- x ) pointer @ ! shared @ ;
create slot 0 , slot ,
: hidden ( addr -- addr ) slot cell+ @ ! slot @ ;
: bail ( flag -- ) if rdrop then ;
: outer-index ( -- n ) i ;
: maybe ( x -- y z true | false ) dup 1 and if dup 3 + true else drop false then ;
create grid 128 allot  create unread 64 allot  create links 8 cells allot  create pair 8 allot
: link-up ( -- ) 8 0 do i 5 * 3 + 7 and cells links + i cells links + ! loop ;  link-up
: scaler ( n -- ) create , does> @ * ;  3 scaler triple  -7 scaler scaled
: tally ( -- ) create 0 , does> tuck +! @ ;  tally tallied
create tokens ' 1+ , ' negate , ' triple , ' abs ,
: bump ( addr -- x ) dup @ 1+ dup rot ! ;
: total ( addr n -- x ) 0 -rot over + swap do i c@ + loop ;
: exchange ( addr addr -- ) 2dup @ swap @ rot ! swap ! ;
: risky ( x -- y ) dup 3 and 0= if 5 throw then 1+ ;
";

#[rustfmt::skip]
pub const EDGES: [i32; 26] = [
    0, 1, -1, 2, 3, 7, 8, 9, 10, 15, 16, 17, 31, 127, 128, -128, 255, 256, 32767, 32768, -32768, 65535, 65536, 100_000,
    i32::MAX, i32::MIN,
];

/// The cells that some phrases take and leave, and the phrases.
pub type Phrases = (usize, usize, &'static [&'static str]);

#[rustfmt::skip]
pub const PHRASES: &[Phrases] = &[
    (0, 1, &["#", "#", "# unknown", "v0 @", "v1 @", "v2 @", "v3 @", "shared @", "counter", "v0 c@", "v1 2+ w@", "bytes $ + c@", "open $ + c@", "3 cells16 @"]),
    (1, 0, &["mix", "mix", "drop", "v0 !", "v1 !", "v2 +!", "v3 +!", "v0 3 + c!", "v1 w!", "shared !", "pointer @ +!", "-> counter", "+-> counter", "bytes $ + c!", "open hidden $ + c!", "5 cells16 !", "v3 @ xor v3 !"]),
    (1, 1, &[
        "negate", "abs", "comp", "0=", "0<", "0>", "1+", "1-", "2*", "2/", "u2/", "cells", "cell/", "w->s", "b->s", "word-swap", "byte-swap",
        "255 and", "65535 and", "15 and", "32767 and", "# and", "# or", "# xor", "# +", "# -", "# swap -", "# *", "$ *", "# /", "$ /", "# mod", "$ mod",
        "$ +shift", "$ -shift", "$ negate ashift", "# shift", "# <", "# >", "# =", "# u<", "# min", "# max", "dup *", "unknown", "hook", "steady",
        "15 and cells16 @", "63 and bytes + c@", "62 and bytes + w@", "60 and open + @", "62 and open hidden + w@ w->s", "7 and cells table + @",
        "dup $ +shift swap 32 over 31 and - -shift or", "dup 5 +shift swap 27 -shift or", "# # within?", "?dup 0= if # then", "maybe if + else # then",
        "7 and 65528 +", "3 and 65532 or 65530 -", "255 and 32760 +", "127 and 128 +", "65535 and 65528 or -65528 +", "15 and 65535 swap -",
        "triple", "scaled", "tallied", "7 and cells links + @ @ links -", "15 and bytes $ + swap total", "3 and 1+ \" Forth\" + c@", "7 and cells grid + bump",
        "dup 0< if negate then", "dup 0> if 1 else 0 then +", "dup 255 > if drop 255 then", "1 and if v0 else v2 then @", "255 and dup * $ /", "w->s # *", "b->s $ 1+ /",
    ]),
    (1, 2, &["dup", "dup", "$ /mod", "s->d", "0 $ 1+ u/"]),
    (2, 0, &["15 and cells16 !", "15 and cells16 +!", "63 and bytes + c!", "62 and bytes + w!", "60 and open + +!", "63 and open hidden + c!", "63 and bytes + dup c@ rot xor swap c!", "31 and bytes + swap 63 and # fill", "31 and bytes + open $ + rot 63 and move", "31 and open + open $ + rot 63 and cmove", "31 and open + open $ + rot 63 and move"]),
    (2, 0, &["15 and cells unread + !", "63 and 2* grid + w!", "127 and grid + c!", "pair 2!", "7 and cells grid + swap 15 and cells16 exchange", "1 and if v1 else v3 then +!", "2dup < if swap then mix mix"]),
    (2, 1, &["7 and 16 * swap 15 and + grid + c@", "7 and 4 +shift swap 7 and 2* + grid + w@", "- abs", "w->s swap w->s *", "2dup u< if nip else drop then", "8 +shift swap 255 and or", "0= swap 0< and", "> 1 and"]),
    (0, 2, &["pair 2@"]),
    (2, 1, &["+", "+", "-", "-", "*", "and", "or", "xor", "/", "mod", "min", "max", "<", ">", "=", "<=", ">=", "u<", "u>", "+shift", "-shift", "31 and negate ashift", "15 and +shift", "nip", "w*", "uw*", "255 and swap 255 and *", "255 and 1+ swap 65535 and swap /", "255 and 1+ swap w->s swap mod"]),
    (2, 2, &["swap", "swap", "/mod", "u*", "m*", "dnegate", ">r 1+ r>"]),
    (2, 3, &["over", "over", "tuck"]),
    (2, 4, &["2dup"]),
    (3, 1, &["*/", "within?"]),
    (3, 2, &["u/"]),
    (3, 3, &["rot", "-rot", "2 roll"]),
    (3, 4, &["2 pick"]),
    (4, 2, &["d+", "d-"]),
    (4, 4, &["2swap", "3 roll"]),
    (4, 5, &["3 pick"]),
    (6, 7, &["5 pick"]),
    (6, 6, &["5 roll"]),
];

/// Phrases that make a word classic, or its stack effect unknown.
#[rustfmt::skip]
pub const IRREGULAR: &[Phrases] = &[
    (1, 1, &["[ $ 4487 w, ]", "[ $ e99f w, ]", "' 1+ hidden execute", "dup 1 and if ' 2/ else ' comp then is hook", "depth depth - +", "3 and dup>r 0 do i loop 0 r> 0 do + loop", "dup 3 and cells tokens + @ execute", "dup ' risky catch if drop 7 then +"]),
    (2, 2, &["sp@ @ +", "over 1 and roll"]),
    (3, 3, &["1 and pick", "3 x>r 3 xr>"]),
];

pub const CONDITIONS: [&str; 9] = [
    "dup",
    "dup 0<",
    "dup 1 and",
    "dup 128 and",
    "dup # <",
    "dup 255 and $ 8 * >",
    "dup # u>",
    "dup 3 and 0= over # > and",
    "dup 0< v0 @ 4 and or",
];

/// How a loop starts and ends, and an address that its index leads to.
#[rustfmt::skip]
pub const COUNTED_LOOPS: &[(&str, &str, &str)] = &[
    ("5 0 do", "loop", "i cells16"), ("v1 @ 7 and 0 do", "loop", "i cells16"), ("4 unknown -2 do", "loop", "i 2+ cells16"),
    ("v0 @ 7 and v2 @ 3 and do", "loop", "i cells open +"), ("12 0 do", "2 +loop", "i bytes +"), ("v3 @ 15 and 0 do", "4 +loop", "i bytes +"),
    ("v1 @ 15 and 1 do", "3 +loop", "i cells16"), ("0 5 -do", "1 -loop", "i cells16"), ("-3 9 -do", "-4 +loop", "i 3 + cells open +"),
    ("9 0 do", "v2 @ 3 and 1+ +loop", "i cells16"), ("3 -1 -do", "loop", "i 1+ 2* bytes +"), ("2147483647 unknown 2147483640 do", "3 +loop", "v3"),
    ("32770 32765 do", "loop", "i 32765 - cells16"), ("65538 65533 do", "loop", "i 65533 - 2* open +"), ("# unknown dup 4 + swap do", "loop", "v2"),
    ("8 0 do", "loop", "i 16 * v1 @ 3 and cells + grid +"), ("16 0 do", "loop", "15 i - 2* grid +"), ("3 0 do", "loop", "i i * cells grid +"),
    ("v2 @ 7 and 0 ?do", "loop", "i 2* 2 + open +"), ("0 7 -do", "-1 +loop", "i cells grid +"), ("v0 c@ 7 and 1+ 1 do", "loop", "i 1- cells16"),
];

/// Loops whose index is an address, which the body must not use as a number.
pub const ADDRESS_LOOPS: &[(&str, &str)] = &[
    ("grid 32 + grid do", "4 +loop"),
    ("bytes v1 @ 14 and over + swap do", "2 +loop"),
    ("grid grid 12 + -do", "-4 +loop"),
    ("open hidden 16 over + swap do", "4 +loop"),
];

/// How a loop starts and ends. Its own state is on the return stack in between.
pub const OPEN_LOOPS: &[(&str, &str)] = &[
    ("dup 3 and 1+ begin >r", "r> 1- dup 0= until drop"),
    ("dup 3 and begin ?dup while >r", "r> 1- repeat"),
    ("0 begin dup 3 < while >r", "r> 1+ repeat mix"),
    ("3 begin >r", "r> 1- dup -1 = until drop"),
    ("bytes begin count mix dup bytes 4 + u< while >r", "r> repeat drop"),
    ("dup 7 and cells links + begin @ dup links - while >r", "r> repeat drop"),
    ("dup 15 and begin dup while dup 5 = 0= while >r", "r> 2/ repeat 1+ then mix"),
];
