\ Speech, through translator.library and narrator.device.

include? task-exec_support ju:exec_support
include? devices_narrator_h ji:devices/narrator.j
anew TASK-SPEAK ( -- ) \ Marks this file.

256 constant MAX_SPEAK_CHARS ( -- n ) \ The longest string that SPEAK takes.
variable SPEAK-RB-PTR ( -- addr ) \ Holds the request to the narrator, or 0.
private
\ Phonemes take more room than the English they come from.
max_speak_chars 4 * constant phoneme-bytes ( -- n )
: forget-speech ( -- ) speak-rb-ptr off ;
' forget-speech at-prepare
public
create PHONEME-ACCUM ( -- addr ) phoneme-bytes allot \ Where TRANSLATE puts its result.
create AllocationMap ( -- addr ) 1 c, 8 c, 2 c, 4 c, \ The audio channels that speech may use.

: SPEAK.TERM.PORT ( -- ) speak-rb-ptr @ ?dup if s@ mn_ReplyPort deleteport()  speak-rb-ptr freevar then ; \ Free the request and its port.
: OPEN.NARRATOR ( -- error ) \ Make the request and open narrator.device with it.
  0 0 createport() dup 0= if 0= exit then
  dup sizeof() narrator_rb createextio() dup 0= if swap deleteport() 0= exit then
  nip dup speak-rb-ptr !  0" narrator.device" 0 rot 0 opendevice()  dup if speak.term.port then ;
: SPEAK.INIT ( -- ) \ Get ready to speak, or abort.
  translator?  speak-rb-ptr @ 0= if open.narrator abort" Can't open narrator.device" then ;
: SPEAK.TERM ( -- ) speak-rb-ptr @ ?dup if closedevice() then speak.term.port -translator ; \ Undo SPEAK.INIT.

: TRANSLATE ( $english -- 0phonemes error ) \ Turn English into phonemes.
  count phoneme-accum phoneme-bytes call translator_lib Translate  phoneme-accum swap ;
: SPEAK.PHONEMES ( 0phonemes request -- error ) \ Say phonemes, and wait until they are said.
  AllocationMap over s! ndi_ch_masks  4 over s! ndi_nm_masks  >r 0count r> CMD_WRITE transfer-request doio() ;
: SPEAK ( $english -- ) speak.init  translate drop speak-rb-ptr @ speak.phonemes drop ; \ Say English text, after SPEAK.INIT if need be.
private
: voice! ( x offset -- ) speak-rb-ptr @ if speak-rb-ptr @ + w! else 2drop then ;
public
: SPEAK.SEX! ( sex -- ) ndi_sex voice! ; \ Choose the voice, MALE or FEMALE; no effect before SPEAK.INIT.
: SPEAK.RATE! ( n -- ) ndi_rate voice! ; \ Choose the speed, in words a minute.
: SPEAK.PITCH! ( n -- ) ndi_pitch voice! ; \ Choose the pitch, in hertz.
